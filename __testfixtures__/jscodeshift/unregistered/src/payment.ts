export interface Payment {
  readonly fee: number;
}

export class Card implements Payment {
  readonly fee = 2;
}

export class Cash implements Payment {
  readonly fee = 0;
}
