// The WebAssembly text behind src/render/video/yuv.ts. The build compiles it to dist/render/video/yuv.wasm.

/** Pixels converted at once along a row. */
const RUN = 8;

/** BT.709 in studio range, as weights of red, green and blue in 1/32768. White is 235, and greys have no colour. */
const WEIGHTS = { y: [5983, 20127, 2032], u: [-3298, -11094, 14392], v: [14392, -13072, -1320] };

const lanes = (...values) => `(v128.const i16x8 ${`${values.join(' ')} `.repeat(4)})`;
const each = (value) => `(v128.const i32x4 ${`${value} `.repeat(4)})`;
const sum = (...names) => names.map((name) => `(local.get $${name})`).reduce((a, b) => `(i32.add ${a} ${b})`);
const weigh = ([red, green, blue], group) => `(i32x4.add
  (i32x4.dot_i16x8_s (local.get $rb${group}) ${lanes(red, blue)})
  (i32x4.dot_i16x8_s (local.get $ga${group}) ${lanes(green, 0)}))`;
const toBytes = (low, high) => `(i8x16.narrow_i16x8_u (i16x8.narrow_i32x4_s ${low} ${high}) ${each(0)})`;

/** Splits four pixels into pairs of 16-bit lanes: red with blue, and green with alpha. */
const load = (group, address, offset) => `
  (local.set $ga${group} (v128.load offset=${offset} ${address}))
  (local.set $rb${group} (v128.and (local.get $ga${group}) ${lanes(255, 255)}))
  (local.set $ga${group} (i16x8.shr_u (local.get $ga${group}) (i32.const 8)))`;

const luma = (group) => `(i32x4.shr_s (i32x4.add ${weigh(WEIGHTS.y, group)} ${each(16.5 * 32768)}) (i32.const 15))`;

/** Adds up the 2×2 blocks of the groups A B over C D, into A. */
const gather = (pair) => `
  (local.set $${pair}A (i16x8.add (local.get $${pair}A) (local.get $${pair}C)))
  (local.set $${pair}B (i16x8.add (local.get $${pair}B) (local.get $${pair}D)))
  (local.set $${pair}A (i16x8.add
    (i8x16.shuffle 0 1 2 3 8 9 10 11 16 17 18 19 24 25 26 27 (local.get $${pair}A) (local.get $${pair}B))
    (i8x16.shuffle 4 5 6 7 12 13 14 15 20 21 22 23 28 29 30 31 (local.get $${pair}A) (local.get $${pair}B))))`;

const chroma = (plane) =>
  `(v128.store32_lane 0 ${sum(plane, 'half')} ${toBytes(
    `(i32x4.shr_s (i32x4.add ${weigh(WEIGHTS[plane], 'A')} ${each(128.5 * 4 * 32768)}) (i32.const 17))`,
    each(0),
  )})`;

/** Converts two rows of RGBA. SIMD makes this several times faster than JavaScript or ffmpeg's scaler. */
export const YUV_KERNEL = `(module (import "frame" "memory" (memory 1))
  (func (export "rows")
    (param $top i32) (param $bottom i32) (param $y0 i32) (param $y1 i32) (param $u i32) (param $v i32) (param $last i32)
    (local $x i32) (local $half i32) (local $byte i32)
    ${['A', 'B', 'C', 'D'].map((group) => `(local $rb${group} v128) (local $ga${group} v128)`).join(' ')}
    (loop $run
      ;; The last run overlaps the one before, rather than passing the end of the row.
      (if (i32.gt_u (local.get $x) (local.get $last)) (then (local.set $x (local.get $last))))
      (local.set $half (i32.shr_u (local.get $x) (i32.const 1)))
      (local.set $byte (i32.shl (local.get $x) (i32.const 2)))
      ${load('A', sum('top', 'byte'), 0)} ${load('B', sum('top', 'byte'), 16)}
      ${load('C', sum('bottom', 'byte'), 0)} ${load('D', sum('bottom', 'byte'), 16)}
      (v128.store64_lane 0 ${sum('y0', 'x')} ${toBytes(luma('A'), luma('B'))})
      (v128.store64_lane 0 ${sum('y1', 'x')} ${toBytes(luma('C'), luma('D'))})
      ${gather('rb')} ${gather('ga')} ${chroma('u')} ${chroma('v')}
      (br_if $run (i32.lt_u (local.get $x) (local.get $last)) (local.set $x (i32.add (local.get $x) (i32.const ${RUN}))))
    )))`;
