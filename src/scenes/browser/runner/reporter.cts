import path = require('node:path');
import type { FullConfig, Reporter, Suite, TestCase, TestError, TestResult } from '@playwright/test/reporter';

/** Passes Playwright Test's results to demofly, which started it, as lines of JSON. */
class EventReporter implements Reporter {
  private left: TestCase[] = [];

  private send(event: object): void {
    process.stdout.write(`${process.env.DEMOFLY_EVENT_PREFIX}${JSON.stringify(event)}\n`);
  }

  printsToStdio(): boolean {
    return true;
  }

  /** Playwright runs files in the order of their names, and only a private list can give it the story's. */
  async preprocess({ suite, testRun }: Parameters<NonNullable<Reporter['preprocess']>>[0]): Promise<void> {
    const order = JSON.parse(process.env.DEMOFLY_SPEC_ORDER!) as string[];
    const place = ({ location }: Suite): number => order.indexOf(path.basename(location?.file ?? ''));
    for (const project of suite.suites.filter(({ suites }) => suites.every((file) => place(file) >= 0))) {
      (Reflect.get(project, '_entries') as Suite[] | undefined)?.sort((a, b) => place(a) - place(b));
      if (project.suites.every((file, i, files) => i === 0 || place(files[i - 1]!) <= place(file))) continue;
      testRun.exclude(project);
      this.send({ type: 'unordered' });
    }
  }

  onBegin(_config: FullConfig, suite: Suite): void {
    this.left = suite.allTests();
  }

  onStdOut(chunk: string | Buffer): void {
    process.stdout.write(chunk);
  }

  onStdErr(chunk: string | Buffer): void {
    process.stdout.write(chunk);
  }

  onError({ message, value, location }: TestError): void {
    this.send({ type: 'error', message: message ?? value, at: location });
  }

  onTestEnd(test: TestCase, { status, error }: TestResult): void {
    const { file } = test.location;
    const spec = path.basename(file);
    if (status !== 'passed')
      this.send({ type: 'error', spec, message: error?.message ?? `The test was ${status}.`, at: error?.location });
    this.left = this.left.filter((each) => each !== test);
    if (!this.left.some(({ location }) => location.file === file)) this.send({ type: 'end', spec });
  }
}

export = EventReporter;
