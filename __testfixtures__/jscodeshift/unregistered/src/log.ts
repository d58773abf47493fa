export interface Log {
  write(line: string): void;
}

export class ConsoleLog implements Log {
  write(line: string): void {
    console.log(line);
  }
}
