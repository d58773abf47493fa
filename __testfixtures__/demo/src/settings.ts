export interface Settings {
  shopName: string;
  currency: string;
}

export const settings: Settings = { shopName: 'The Corner Shop', currency: 'EUR' };
