import { lerp } from './maths.js';

function channels(color: string): number[] {
  return [1, 3, 5].map((at) => Number.parseInt(color.slice(at, at + 2), 16));
}

export function hex(values: number[]): string {
  return `#${values.map((value) => Math.round(value).toString(16).padStart(2, '0')).join('')}`;
}

export function withOpacity(color: string, opacity: number): string {
  return `rgba(${channels(color).join(',')},${opacity.toFixed(3)})`;
}

export function mix(from: string, to: string, amount: number): string {
  const target = channels(to);
  return hex(channels(from).map((value, i) => lerp(value, target[i]!, amount)));
}

/** Relative luminance, as WCAG defines it. */
export function luminance(color: string): number {
  const [red = 0, green = 0, blue = 0] = channels(color).map((value) =>
    value <= 10 ? value / 3294.6 : ((value / 255 + 0.055) / 1.055) ** 2.4,
  );
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

/** White or near-black, whichever reads well on this colour. */
export function inkOn(color: string): string {
  return luminance(color) > 0.33 ? '#14161f' : '#ffffff';
}

export function contrast(a: string, b: string): number {
  const [first, second] = [luminance(a) + 0.05, luminance(b) + 0.05];
  return Math.max(first, second) / Math.min(first, second);
}

/** The colour, lightened if need be until it shows on near-black. */
export function lifted(color: string): string {
  return luminance(color) < 0.12 ? lifted(mix(color, '#ffffff', 0.06)) : color;
}

/** The colour half way along a gradient. */
export function middleColor(gradient: string[]): string {
  return mix(gradient[(gradient.length - 1) >> 1]!, gradient[gradient.length >> 1]!, 0.5);
}
