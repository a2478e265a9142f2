import type { PresetName } from '../project/settings/picture.js';
import { inkOn, luminance, middleColor, mix } from './color.js';
import type { Theme } from './types.js';

function lights(topRight: string, bottomLeft: string, opacity: number): Theme['glows'] {
  return [
    { x: 1, y: -0.05, radius: 0.7, color: topRight, opacity },
    { x: 0, y: 1.08, radius: 0.65, color: bottomLeft, opacity: opacity * 0.85 },
  ];
}

const THEMES: Record<PresetName, Theme> = {
  aurora: {
    gradient: ['#1d1a63', '#3f32b5', '#5b2fb3'],
    glows: lights('#e879f9', '#22b8f0', 0.62),
    accent: '#6d5efc',
    ink: '#ffffff',
  },
  midnight: {
    gradient: ['#0a0d16', '#111726', '#0b0e18'],
    glows: lights('#3158c9', '#1b6f86', 0.42),
    accent: '#2f81f7',
    ink: '#ffffff',
  },
  sunset: {
    gradient: ['#6e1f6b', '#c22f66', '#e85a47'],
    glows: lights('#ffb35c', '#5b2aa8', 0.7),
    accent: '#f0503c',
    ink: '#ffffff',
  },
  lagoon: {
    gradient: ['#06343f', '#0a6068', '#0c6f63'],
    glows: lights('#5eead4', '#2f8fe0', 0.5),
    accent: '#0d9f8f',
    ink: '#ffffff',
  },
  paper: {
    gradient: ['#f6f2ea', '#efeae1', '#e9e3d9'],
    glows: lights('#ffd9bd', '#d3dcf2', 0.7),
    accent: '#d9622b',
    ink: '#1f1c18',
  },
};

function themeFrom(color: string): Theme {
  // Yellows and limes turn muddy when darkened, so a bright colour gives a light background.
  if (luminance(color) > 0.36) {
    const gradient = [0.86, 0.74, 0.62].map((amount) => mix(color, '#f7f6f3', amount));
    return { gradient, glows: lights(color, color, 0.4), accent: color, ink: '#14161f' };
  }
  let deep = color;
  while (luminance(deep) > 0.16) deep = mix(deep, '#070a14', 0.1);
  return {
    gradient: [mix(deep, '#070a14', 0.62), mix(deep, '#070a14', 0.25), deep],
    glows: lights(mix(color, '#ffffff', 0.4), mix(color, '#ffffff', 0.1), 0.55),
    accent: color,
    ink: '#ffffff',
  };
}

/** A preset under the brand's own colours. A brand colour with no preset tints the background too. */
export function resolveTheme(
  preset: PresetName | undefined,
  brand: { color?: string; background?: string[] } = {},
): Theme {
  const { color, background } = brand;
  const base = color && !preset ? themeFrom(color) : THEMES[preset ?? 'aurora'];
  const theme = { ...base, accent: color ?? base.accent };
  if (!background) return theme;
  return { ...theme, gradient: background, glows: [], ink: inkOn(middleColor(background)) };
}
