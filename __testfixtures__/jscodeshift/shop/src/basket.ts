export class Basket {
  readonly items: string[] = [];
}
