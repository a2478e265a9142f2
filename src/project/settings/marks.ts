import { flagField } from '../../util/fields.js';

/** Settings that decide how the pointer and the keys are seen and heard. None of them makes a take stale. */
export const markSettings = {
  sounds: flagField.optional().describe('Soft sounds for clicks and keys'),
};
