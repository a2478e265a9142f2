import { cookies } from 'next/headers';

export const CABINS = [
  { id: 'lakeside', name: 'Lakeside', about: 'A jetty, a canoe and still water.', price: 140, hue: 200 },
  { id: 'pine-ridge', name: 'Pine Ridge', about: 'A wood stove above the tree line.', price: 165, hue: 150 },
  { id: 'red-canyon', name: 'Red Canyon', about: 'Warm rock, and stars all night.', price: 120, hue: 18 },
];

/** A booking is kept in a cookie, so each browser starts with none. */
export async function readNights(cabin) {
  return Number((await cookies()).get(cabin.id)?.value ?? 0);
}

export function Landscape({ hue }) {
  const tint = (lightness) => `hsl(${hue} 45% ${lightness}%)`;
  return (
    <svg viewBox="0 0 300 220" aria-hidden>
      <rect width="300" height="220" fill={tint(86)} />
      <circle cx={60 + hue} cy="52" r="22" fill="#fff8e1" />
      <path d="M0 150 70 65l60 65 60-45 110 80v55H0z" fill={tint(62)} />
      <path d="M0 175q80-45 160-10t140-5v60H0z" fill={tint(36)} />
      <path d="m115 192 35-62 35 62z" fill={tint(14)} />
      <path d="M143 192v-22h14v22z" fill="#fcd34d" />
    </svg>
  );
}
