import '@fontsource-variable/inter';
import Quill from 'quill';
import 'quill/dist/quill.snow.css';

const toolbar = [
  [{ header: [1, 2, false] }],
  ['bold', 'italic', 'underline', 'link'],
  [{ list: 'ordered' }, { list: 'bullet' }],
  ['blockquote', 'code-block', 'clean'],
];
const quill = new Quill('#editor', { theme: 'snow', modules: { toolbar } });

// The summary comes from Quill's own document.
document.getElementById('publish').addEventListener('click', () => {
  const { ops } = quill.getContents();
  const bold = ops.filter((op) => op.attributes?.bold).map((op) => `“${op.insert}” in bold`);
  const links = ops.filter((op) => op.attributes?.link).map((op) => `a link to ${op.attributes.link}`);
  const bullets = quill.getLines().filter((line) => line.formats().list).length;
  document.getElementById('status').textContent =
    `Published with ${[`${bullets} bullets`, ...bold, ...links].join(', ')}`;
});
