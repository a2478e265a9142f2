export { approve, create } from './create.js';
export { translate } from './translate.js';
export type { CreateOptions, CreateResult } from './types.js';
