// A program that runs when demofly has ended with children still alive. Each argument is `pid` or `pid:tag`.
import { killAllStartedBy } from './kill.js';

const orphans = process.argv.slice(2).map((each) => each.split(':'));
await Promise.all(orphans.map(([pid, tag]) => killAllStartedBy(Number(pid), tag)));
