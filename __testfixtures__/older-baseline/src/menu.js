const { Container } = require('typescript-ioc');
const { Devices } = require('./devices');
const { Screen } = require('./parts');
const { services } = require('./services');

exports.Menu = class Menu {
  open() {
    services.get('music').play();
    Devices.speaker.play();
    Devices.screen.draw();
    Container.get(Screen).draw();
  }
};
