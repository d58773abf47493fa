export interface Log {
  write(line: string): void;
}

export class SystemLog implements Log {
  write(line: string): void {
    console.log(line);
  }
}
