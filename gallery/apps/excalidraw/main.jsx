import { Excalidraw, convertToExcalidrawElements } from '@excalidraw/excalidraw';
import '@excalidraw/excalidraw/index.css';
import '@fontsource-variable/inter';
import { useState } from 'react';
import { createRoot } from 'react-dom/client';

const box = (id, x, backgroundColor) => ({
  type: 'rectangle',
  id,
  x,
  y: 200,
  width: 170,
  height: 100,
  backgroundColor,
  roundness: { type: 3 },
  label: { text: id, fontSize: 28 },
});
const initialData = {
  elements: convertToExcalidrawElements([
    box('Shop', 300, '#a5d8ff'),
    box('API', 600, '#b2f2bb'),
    { type: 'arrow', x: 476, y: 250, width: 118, height: 0, start: { id: 'Shop' }, end: { id: 'API' } },
  ]),
  appState: { currentItemFontSize: 28 },
};

/** The links between labelled shapes and the number of pen strokes, from Excalidraw's own scene. */
function describeScene(elements) {
  const shown = elements.filter((element) => !element.isDeleted);
  const label = (binding) => shown.find((text) => binding && text.containerId === binding.elementId)?.text;
  const links = shown
    .filter((element) => element.type === 'arrow')
    .map((arrow) => [label(arrow.startBinding), label(arrow.endBinding)])
    .filter(([from, to]) => from && to)
    .map(([from, to]) => `${from} calls ${to}`);
  const strokes = shown.filter((element) => element.type === 'freedraw').length;
  return [...links, `${strokes} ${strokes === 1 ? 'mark' : 'marks'}`].join(' · ');
}

function Board() {
  const [summary, setSummary] = useState('');
  return (
    <>
      <header>
        <strong>Checkout architecture</strong>
        <output>{summary}</output>
      </header>
      <Excalidraw initialData={initialData} onChange={(elements) => setSummary(describeScene(elements))} />
    </>
  );
}

createRoot(document.getElementById('app')).render(<Board />);
