// The wording of why a lookup that is left got no seam either.
export const SEAM_OBSTACLES = {
  'given-container': 'it asks a container that the instance was given',
  generic: "its type is one of the class's type parameters",
  'runs-with-class': 'it runs while the class is defined, before a seam can be filled',
  unnamed: "the bootstrap can't name the class",
  listed: "the class's static properties are listed or frozen",
  replaced: 'a decorator may replace the class, and its static properties with it',
  'keeps-default': "it is a parameter's default, which must stay",
  'out-of-order': 'no module could fill it in time without changing the order in which modules load',
  withdrawn: 'the edits for one did not hold',
} as const;

export type SeamObstacle = keyof typeof SEAM_OBSTACLES;
