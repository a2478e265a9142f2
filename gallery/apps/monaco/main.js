import '@fontsource-variable/inter';
import '@fontsource-variable/jetbrains-mono';
import * as monaco from 'monaco-editor';

const SOURCE = `type Item = { price: number; count: number };

const TAX = 0.15;

function total(items: Item[]) {
  let sum = 0;
  // add up the cart
  return Math.round(sum * (1 + TAX));
}
`;
const TESTS = [
  { name: 'An empty cart is free', items: [], expected: 0 },
  { name: 'Counts every item', items: [{ price: 1, count: 2 }], expected: 2 },
  { name: 'Adds 20% tax', items: [{ price: 50, count: 2 }], expected: 120 },
];
const FONT = 'JetBrains Mono Variable';

self.MonacoEnvironment = {
  getWorker: (_, label) => new Worker(label === 'typescript' ? 'ts.worker.js' : 'editor.worker.js'),
};

/** Compiles the editor's model in Monaco's TypeScript worker, and runs the tests on the result. */
async function runTests({ uri }) {
  const worker = await (await monaco.typescript.getTypeScriptWorker())(uri);
  const { outputFiles } = await worker.getEmitOutput(uri.toString());
  const results = TESTS.map((test) => ({ ...test, actual: callTotal(outputFiles[0].text, test.items) }));
  const passed = results.filter(({ actual, expected }) => actual === expected);
  document.getElementById('score').textContent = `${passed.length} of ${TESTS.length} tests pass`;
  document.getElementById('tests').innerHTML = results
    .map(
      (test) =>
        `<p class="${passed.includes(test) ? 'passed' : ''}">${test.name}<small>Expected ${test.expected}, got ${test.actual}</small></p>`,
    )
    .join('');
}

function callTotal(code, items) {
  try {
    // oxlint-disable-next-line typescript/no-implied-eval -- the page is there to run what was typed
    return Number(new Function('items', `${code}; return total(items);`)(items));
  } catch {
    return 'an error';
  }
}

// Monaco measures its font once, so that must have loaded.
void document.fonts.load(`22px "${FONT}"`).then(() => {
  const editor = monaco.editor.create(document.getElementById('editor'), {
    value: SOURCE,
    language: 'typescript',
    theme: 'vs-dark',
    fontFamily: FONT,
    fontSize: 22,
    lineHeight: 36,
    padding: { top: 24 },
    minimap: { enabled: false },
    scrollBeyondLastLine: false,
  });
  let timer;
  const testSoon = () => {
    clearTimeout(timer);
    timer = setTimeout(() => runTests(editor.getModel()), 500);
  };
  editor.onDidChangeModelContent(testSoon);
  testSoon();
});
