// Whether a class's new fields must be hidden, and how.
//
//   class Order { total() { return this.net * locator.get('tax').rate; } }
//   JSON.stringify(new Order()); // an ordinary field for the tax would be saved too
import type { ts } from '../../compiler';
import type { Survey } from '../../survey';
import type { ClassInfo } from '../../survey/symbols/classes';
import type { Hiding } from '../model';

/** Where an instance may show an ordinary field. */
export function shownAt({ entities, instances }: Survey, cls: ClassInfo): ts.Node | undefined {
  const seen = entities.overwrittenAt(cls) ?? instances.find(cls, 'listed', 'serialised', 'probed', 'given', 'lost');
  // A service that we lose sight of may still be known by its type where it is serialised.
  return seen ?? (instances.leavesSight(cls) ? entities.evidenceFor(cls) : undefined);
}

/** Where a field of any kind would show, or be missing: the class can't keep a service at all. */
export function obstacleToField(survey: Survey, cls: ClassInfo): ts.Node | undefined {
  const { entities, instances } = survey;
  const obstacle = entities.storedByLibrary(cls) ?? instances.remadeAt(cls, 'copied');
  if (obstacle) return obstacle;
  const namedAt = instances.find(cls, 'probed') ?? entities.overwrittenAt(cls);
  return namedAt && !allowsPrivateNames(survey, cls) ? namedAt : undefined;
}

export function hidingFor(survey: Survey, cls: ClassInfo): Hiding | undefined {
  if (!shownAt(survey, cls)) return undefined;
  return allowsPrivateNames(survey, cls) ? 'private-name' : 'not-enumerable';
}

/** A `#name` can't be read through a proxy, where a method's `this` is not the instance. */
function allowsPrivateNames({ project, instances }: Survey, cls: ClassInfo): boolean {
  return project.toolchainOf(cls.node).privateNames && !instances.mayBeFronted(cls);
}
