import { describe, expect } from 'vitest';
import { GREEN, recordedScenes, type Shot } from './support.js';

const lit = async (shot: Shot) => expect((await shot.last()).lamp).toEqual(GREEN);

describe('a phone', () => {
  const scene = recordedScenes('device: iphone se\nvideo: { size: 480x320 }\n');

  scene(
    'is tapped and swiped, at its own size',
    {
      html: `<script>const did = new Set(); const note = (what) => ok(did.add(what).size === 2 && /iPhone/.test(navigator.userAgent) && innerWidth === 320)</script>
        <button ontouchend="note('tap')">Buy</button><p style="touch-action:none" ontouchmove="note('swipe')">Card</p><p style="margin-top:80px">Bin</p>`,
      steps: ['click: Buy', 'drag: Card, to: Bin'],
    },
    async (shot) => {
      await lit(shot);
      expect(shot.scene).toMatchObject({ touch: true, viewport: { width: 320, height: 568 } });
    },
  );
});

describe('getting the app ready', () => {
  const har = {
    log: {
      version: '1.2',
      entries: [
        {
          request: { method: 'GET', url: 'http://localhost:1/rates', headers: [] },
          response: {
            status: 200,
            headers: [{ name: 'access-control-allow-origin', value: '*' }],
            content: { text: '1.08', mimeType: 'text/plain' },
          },
        },
      ],
    },
  };
  const state = {
    cookies: [
      {
        name: 'who',
        value: 'admin',
        domain: '127.0.0.1',
        path: '/',
        expires: -1,
        httpOnly: false,
        secure: false,
        sameSite: 'Lax',
      },
    ],
    origins: [],
  };
  const scene = recordedScenes(
    `viewport: 481×333\nvideo: { size: 640x360 }\ncolorScheme: Dark\nlocale: de-DE\ntimezone: Asia/Tokyo\ndate: 2031-03-04
storageState: state.json\nhar: rates.har\nhide: .banner\nbefore: node seed.cjs
mocks: [{ url: /api/user, json: { plan: Team } }, { url: /api/seed, file: seeded.txt }]\n`,
    {},
    {
      'state.json': JSON.stringify(state),
      'demos/d/rates.har': JSON.stringify(har).replace(':1/', ':1999/'),
      'seeded.txt': 'no',
      'seed.cjs': 'require("fs").writeFileSync("seeded.txt", "yes")',
    },
  );
  const when = (condition: string) => ({
    html: `<p>App</p><script>(async () => ok(${condition}))()</script>`,
    steps: [],
  });

  scene('an odd viewport', when('innerWidth === 481 && innerHeight === 333'), lit);
  scene(
    'colour scheme, locale, time zone and date',
    when(
      `matchMedia('(prefers-color-scheme: dark)').matches && new Date().toLocaleString().startsWith('4.3.2031, 09:00') && new Date().getTimezoneOffset() === -540`,
    ),
    lit,
  );
  scene('storageState', when(`document.cookie === 'who=admin'`), lit);
  scene(
    'mocks, HAR replay and the before command',
    when(
      `(await (await fetch('/api/user?v=1')).json()).plan === 'Team' && (await (await fetch('http://localhost:1999/rates')).text()) === '1.08' && (await (await fetch('/api/seed')).text()) === 'yes'`,
    ),
    lit,
  );
  scene(
    'hide',
    {
      html: '<div class=banner style="position:fixed;inset:0;background:#00f"></div><button onclick="ok()">Go</button>',
      steps: ['click: Go'],
    },
    async (shot) => {
      await lit(shot);
      expect((await shot.at(0)).find([0, 0, 255])).toBeUndefined();
    },
  );
});
