// Check results written out as data, for testing formats and baselines apart from the engine.
import { presentCheck, type Presentation } from '../../bin/check/present';
import type { CheckResult, Finding } from '../../transforms/types';

export function finding(overrides: Partial<Finding> = {}): Finding {
  return {
    rule: 'lookup-in-class',
    severity: 'error',
    file: 'src/checkout.ts',
    line: 7,
    column: 5,
    message: 'Checkout looks up Basket.',
    remedy: 'Inject it.',
    subject: 'Checkout.buy:Basket',
    ...overrides,
  };
}

/** What `check` would print and exit with for this result. */
export function present(result: Partial<CheckResult>, presentation: Partial<Presentation> = {}) {
  const spies = [process.stdout, process.stderr].map((stream) => jest.spyOn(stream, 'write').mockReturnValue(true));
  try {
    const whole: CheckResult = {
      version: 1,
      root: '/no/such/project',
      locators: ['container'],
      findings: [],
      warnings: [],
      ...result,
    };
    const status = presentCheck(whole, { format: 'text', ...presentation });
    const [stdout, stderr] = spies.map((spy) => spy.mock.calls.map(([text]) => text).join(''));
    return { status, stdout, stderr };
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}
