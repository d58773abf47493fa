const { Screen, Speaker } = require('./parts');
const { services } = require('./services');

exports.Game = class Game {
  start() {
    services.register('music', new Speaker());
    services.register('map', new Screen());
  }

  frame() {
    services.get('map').draw();
  }
};
