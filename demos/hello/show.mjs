// Prints one scene of a source file. Unlike grep, Node is there on every system: node show.mjs narration.md 2
import { readFileSync } from 'node:fs';

const [file, number] = process.argv.slice(2);
const scenes = readFileSync(file, 'utf8').split(/^(?=## Scene |scene-)/m);
const scene = scenes.find((text) => /^(?:## Scene |scene-)(\d+)/.exec(text)?.[1] === number);
const [heading, ...lines] = scene.trim().split(/\r?\n/);
console.log([`\x1b[1;31m${heading}\x1b[0m`, ...lines].join('\n'));
