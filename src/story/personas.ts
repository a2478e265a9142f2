import type { PersonaName } from '../project/settings/index.js';
import type { StoryScene, Velocity } from './types.js';

export interface Persona {
  name: PersonaName;
  title: string;
  /** From a phrase's first word to its action. */
  leadInMs: number;
  /** The share of a scene that should be without speech. */
  silence: number;
  /** How long the cursor takes over a typical move. */
  travelMs: number;
  velocity: Velocity;
}

export const PERSONAS: Record<PersonaName, Persona> = {
  keynote: {
    name: 'keynote',
    title: 'Polished Keynote',
    leadInMs: 800,
    silence: 0.35,
    travelMs: 800,
    velocity: 'moderate',
  },
  standup: {
    name: 'standup',
    title: 'Engineering Standup',
    leadInMs: 200,
    silence: 0.25,
    travelMs: 550,
    velocity: 'moderate',
  },
  hype: { name: 'hype', title: 'Hype Marketing', leadInMs: 0, silence: 0.2, travelMs: 400, velocity: 'fast' },
};

export interface Pace {
  keyMs: number;
  /** From an action's effect to the cursor setting off again. */
  restMs: number;
}

const PACES: Record<Velocity, Pace> = {
  fast: { keyMs: 25, restMs: 400 },
  moderate: { keyMs: 35, restMs: 650 },
  deliberate: { keyMs: 45, restMs: 1500 },
};

export function scenePace(scene: StoryScene, persona: Persona): Pace {
  return PACES[scene.velocity ?? (scene.hero ? 'deliberate' : persona.velocity)];
}
