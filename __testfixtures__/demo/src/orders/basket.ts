export class Basket {
  total = 0;

  add(cents: number): void {
    this.total += cents;
  }
}
