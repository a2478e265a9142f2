import { DemoflyError } from '../../util/errors.js';
import type { Size } from '../../util/geometry.js';

/*
 * x264 takes almost as long over an unchanged frame as over one where the cursor moved, and about half of a demo's
 * frames are unchanged. So it is given only the frames that differ, and each repeat is written here, as an ordinary P
 * frame in which every macroblock is skipped. Such a frame decodes to exactly the frame before it, so the frames that
 * x264 predicts from it decode unchanged too. Clause and table numbers are those of ITU-T H.264.
 */

/** What `withRepeats` relies on: one slice a frame, predicted from the frame before alone, in display order. */
export const REPEATABLE = 'bframes=0:ref=1:weightp=0:cabac=1:sliced-threads=0:keyint=infinite:scenecut=0';

const START = Buffer.from([0, 0, 0, 1]);
const NAL = { slice: 1, keySlice: 5, sps: 7, pps: 8 };
/** Such a stream counts its frames in four bits. */
const FRAME_NUMBERS = 16;
/** The first seven bits of a P slice: first_mb_in_slice 0, slice_type 5, pic_parameter_set_id 0. */
const P_SLICE = 0b1001101;
const B_SLICE_TYPE = 1;
const MAX_QP = 51;

/** Table 9-44 from state 44, where mb_skip_flag starts with cabac_init_idc 2 at QP 51, to 62, where it stays. */
// prettier-ignore
const UNLIKELY_RANGES = [
  [14, 18, 21, 24], [14, 17, 20, 23], [13, 16, 19, 22], [12, 15, 18, 21], [12, 14, 17, 20], [11, 14, 16, 19],
  [11, 13, 15, 18], [10, 12, 15, 17], [10, 12, 14, 16], [9, 11, 13, 15], [9, 11, 12, 14], [8, 10, 12, 14],
  [8, 9, 11, 13], [7, 9, 11, 12], [7, 9, 10, 12], [7, 8, 10, 11], [6, 8, 9, 11], [6, 7, 9, 10], [6, 7, 8, 9],
];

const toBits = (value: number, width: number): string => value.toString(2).padStart(width, '0');
const unsigned = (value: number): string => toBits(value + 1, 2 * Math.floor(Math.log2(value + 1)) + 1);
const signed = (value: number): string => unsigned(value > 0 ? 2 * value - 1 : -2 * value);
const toByteEnd = (bits: string, fill: string): string => bits.padEnd(Math.ceil(bits.length / 8) * 8, fill);
const toBytes = (bits: string): number[] => bits.match(/.{8}/g)!.map((text) => parseInt(text, 2));

/** Reads the Exp-Golomb codes and flags at the start of a parameter set. */
function bitReader(unit: Buffer, fromByte: number): { code(): number; signedCode(): number; flags(n: number): number } {
  const bits = [...unit.subarray(fromByte)].map((byte) => toBits(byte, 8)).join('');
  let at = 0;
  const flags = (count: number): number => parseInt(bits.slice(at, (at += count)), 2);
  const code = (): number => flags(2 * (bits.indexOf('1', at) - at) + 1) - 1;
  const signedCode = (): number => {
    const value = code();
    return value % 2 ? (value + 1) / 2 : -value / 2;
  };
  return { code, signedCode, flags };
}

export class UnexpectedStreamError extends DemoflyError {}

function expect(holds: boolean): asserts holds {
  if (holds) return;
  throw new UnexpectedStreamError('ffmpeg did not write the H.264 stream that it was asked for.', {
    fix: 'Run again. If it persists, use another ffmpeg with libx264, by the ffmpeg setting or DEMOFLY_FFMPEG.',
  });
}

/** Checks that the stream is laid out as `repeatSlice` assumes, and returns the QP that slices count from. */
function baseQp(sps: Buffer, pps: Buffer): number {
  const sequence = bitReader(sps, 4);
  // 7.3.2.1.1: High profile; id 0, 4:2:0, 8 bits; no scaling matrices; four-bit frame numbers; shown in coding order.
  expect(sps[1] === 100 && [0, 1, 0, 0].every((value) => sequence.code() === value));
  expect(sequence.flags(2) === 0 && sequence.code() === 0 && sequence.code() === 2);
  const picture = bitReader(pps, 1);
  // 7.3.2.2: ids 0; CABAC; one slice group; one reference; no weights.
  expect(picture.code() === 0 && picture.code() === 0 && picture.flags(2) === 0b10);
  expect([0, 0, 0].every((value) => picture.code() === value) && picture.flags(3) === 0);
  const qp = 26 + picture.signedCode();
  picture.code();
  picture.code();
  expect(picture.flags(3) === 0b100);
  return qp;
}

/**
 * The arithmetic code (9.3.4) of "skipped, and more follows" for every macroblock. Each choice is the likely one, so
 * the interval's low end stays at zero until the last "end of slice", whose final bit is also the stop bit.
 */
function allSkipped(macroblocks: number): string {
  let range = 510;
  let zeros = 0;
  const narrow = (by: number): void => {
    for (range -= by; range < 256; range *= 2) zeros++;
  };
  for (let block = 0; block < macroblocks; block++) {
    if (block > 0) narrow(2);
    narrow(UNLIKELY_RANGES[Math.min(block, UNLIKELY_RANGES.length - 1)]![(range >> 6) & 3]!);
  }
  return '0'.repeat(zeros) + toBits((range - 2) | 1, 9);
}

function repeatSlice({ width, height }: Size, qp: number): Buffer {
  // 7.3.3: frame_num; default references, order and marking; cabac_init_idc; QP; no deblocking.
  const header = `${toBits(P_SLICE, 7)}0000000${unsigned(2)}${signed(MAX_QP - qp)}${unsigned(1)}`;
  const bits = toByteEnd(toByteEnd(header, '1') + allSkipped(Math.ceil(width / 16) * Math.ceil(height / 16)), '0');
  const bytes = [0x40 | NAL.slice];
  for (const byte of toBytes(bits)) {
    // 7.4.1: nothing inside a unit may look like a start code.
    if (byte <= 3 && bytes.at(-1) === 0 && bytes.at(-2) === 0) bytes.push(3);
    bytes.push(byte);
  }
  return Buffer.from(bytes);
}

/** x264 numbers its key frames. Giving each the number 0 makes a chunk's bytes the same wherever it was encoded. */
function asFirstKey(key: Buffer): Buffer {
  // 7.3.3: first_mb_in_slice, slice_type, pic_parameter_set_id, frame_num; idr_pic_id; marking, QP, no deblocking.
  const start = `${unsigned(0)}${unsigned(7)}${unsigned(0)}0000`;
  const bits = [...key.subarray(1, 8)].map((byte) => toBits(byte, 8)).join('');
  expect(bits.startsWith(start));
  const codeEnd = (from: number): number => 2 * bits.indexOf('1', from) - from + 1;
  const idEnd = codeEnd(start.length);
  const end = codeEnd(codeEnd(idEnd + 2));
  expect(bits.slice(0, end).endsWith(unsigned(1)));
  const header = toBytes(toByteEnd(start + unsigned(0) + bits.slice(idEnd, end), '1'));
  return Buffer.concat([key.subarray(0, 1), Buffer.from(header), key.subarray(1 + Math.ceil(end / 8))]);
}

function splitUnits(stream: Buffer): Buffer[] {
  const units: Buffer[] = [];
  const marker = START.subarray(1);
  for (let at = stream.indexOf(marker); at >= 0;) {
    const next = stream.indexOf(marker, at + 3);
    let end = next < 0 ? stream.length : next;
    while (stream[end - 1] === 0) end--;
    units.push(stream.subarray(at + 3, end));
    at = next;
  }
  return units;
}

/** Splits a stream before each sequence parameter set, which x264 writes again for every key frame. */
export function splitAtKeyFrames(stream: Buffer): Buffer[] {
  const marker = Buffer.of(...START, 0x60 | NAL.sps);
  const starts = [0];
  for (let at = stream.indexOf(marker, 1); at >= 0; at = stream.indexOf(marker, at + 1)) starts.push(at);
  return starts.map((at, index) => stream.subarray(at, starts[index + 1]));
}

/** Splits any Annex B stream into its `count` frames, which must be stored in the order they are shown. */
export function splitFrames(stream: Buffer, count: number): Buffer[] {
  const frames: Buffer[][] = [];
  let headers: Buffer[] = [];
  for (const unit of splitUnits(stream)) {
    if (![NAL.slice, NAL.keySlice].includes(unit[0]! & 31)) {
      headers.push(START, unit);
      continue;
    }
    // 7.3.3: first_mb_in_slice, then slice_type.
    const slice = bitReader(unit.subarray(0, 12), 1);
    if (slice.code() === 0) frames.push([]);
    expect(frames.length > 0 && slice.code() % 5 !== B_SLICE_TYPE);
    frames.at(-1)!.push(...headers, START, unit);
    headers = [];
  }
  expect(frames.length === count);
  return frames.map((units) => Buffer.concat(units));
}

/** Splits x264's Annex B output into frames, and shows its nth frame `holds[n]` times. The first is a key frame. */
export function withRepeats(stream: Buffer, holds: number[], size: Size): Buffer[] {
  const units = splitUnits(stream);
  const ofType = (type: number): Buffer[] => units.filter((unit) => (unit[0]! & 31) === type);
  const [[sps], [pps], [key], slices] = [ofType(NAL.sps), ofType(NAL.pps), ofType(NAL.keySlice), ofType(NAL.slice)];
  expect(sps !== undefined && pps !== undefined && key !== undefined && slices.length === holds.length - 1);
  // x264 sets a slice's last bit of padding in some frames of its run. Set in all, it too is the same in any run.
  for (const slice of [key, ...slices]) slice[slice.length - 1]! |= 1;
  const repeat = repeatSlice(size, baseQp(sps, pps));

  const frames = [Buffer.concat([START, sps, START, pps, START, asFirstKey(key)])];
  const append = (slice: Buffer): void => {
    expect(slice[1]! >> 1 === P_SLICE);
    const frame = Buffer.concat([START, slice]);
    const number = frames.length % FRAME_NUMBERS;
    frame[5] = (frame[5]! & 0xfe) | (number >> 3);
    frame[6] = (frame[6]! & 0x1f) | ((number & 7) << 5);
    frames.push(frame);
  };
  holds.forEach((hold, index) => {
    if (index > 0) append(slices[index - 1]!);
    for (let shown = 1; shown < hold; shown++) append(repeat);
  });
  return frames;
}
