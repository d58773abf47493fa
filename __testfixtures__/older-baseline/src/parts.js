exports.Speaker = class Speaker {
  play() {}
};

exports.Screen = class Screen {
  draw() {}
};
