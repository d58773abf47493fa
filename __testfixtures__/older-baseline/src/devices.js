const { Screen, Speaker } = require('./parts');

exports.Devices = class Devices {
  static get speaker() {
    return (this._speaker ??= new Speaker());
  }

  static get screen() {
    return (this._screen ??= new Screen());
  }
};
