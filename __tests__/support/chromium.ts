import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium, type Browser, type BrowserContextOptions, type Page } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const OFFLINE = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

let browser: Browser;
let problems: string[] = [];

beforeAll(async () => {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const executablePath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!executablePath) throw new Error(`The browser tests need one of these on PATH: ${NAMES.join(', ')}`);
  browser = await chromium.launch({ executablePath, args: OFFLINE });
});

afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  const seen = problems;
  problems = [];
  expect(seen).toEqual([]);
});

afterAll(() => browser?.close());

/** Opens a file offline. The test fails if the page logs, throws, or asks for anything else. */
export async function openFile(file: string, options: BrowserContextOptions = {}): Promise<Page> {
  const url = pathToFileURL(file).href;
  const page = await browser.newPage({ offline: true, viewport: { width: 1280, height: 860 }, ...options });
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => problems.push(message.text()));
  page.on('request', (request) => request.url() !== url && problems.push(`requested ${request.url()}`));
  await page.goto(url);
  return page;
}
