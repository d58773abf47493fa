export interface OrderRequest {
  customer: string;
  items: string[];
}

type Handler = (request: OrderRequest) => string;

export class Router {
  private readonly routes: { path: string; handler: Handler }[] = [];

  post(path: string, handler: Handler): void {
    this.routes.push({ path: `POST ${path}`, handler });
  }

  handle(line: string, request: OrderRequest): string {
    const handler = this.routes.find((route) => route.path === line)?.handler;
    return handler ? handler(request) : 'Not found';
  }
}
