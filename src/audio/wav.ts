import { closeSync, fstatSync, openSync, readSync } from 'node:fs';

/** One channel of sound, with samples from −1 to 1. */
export interface Sound {
  samples: Float32Array;
  sampleRate: number;
}

interface WavLayout {
  format: number;
  channels: number;
  sampleRate: number;
  bits: number;
  dataStart: number;
  /** As the header claims, which a streamed or truncated file does not live up to. */
  dataBytes: number;
}

const PCM = 1;
const FLOAT = 3;
const EXTENSIBLE = 0xfffe;
export const WAV_HEADER_BYTES = 44;

function sampleReader(read: (at: number, length: number) => Buffer): WavLayout | undefined {
  const head = read(0, 12);
  if (head.toString('latin1', 0, 4) !== 'RIFF' || head.toString('latin1', 8) !== 'WAVE') return undefined;
  let format: Omit<WavLayout, 'dataStart' | 'dataBytes'> | undefined;
  for (let at = 12, chunks = 0; chunks < 100; chunks++) {
    const chunk = read(at, 36);
    if (chunk.length < 8) break;
    const [id, size] = [chunk.toString('latin1', 0, 4), chunk.readUInt32LE(4)];
    if (id === 'data') return format && { ...format, dataStart: at + 8, dataBytes: size };
    if (id === 'fmt ' && chunk.length === 36) {
      format = {
        format: chunk.readUInt16LE(chunk.readUInt16LE(8) === EXTENSIBLE ? 32 : 8),
        channels: chunk.readUInt16LE(10),
        sampleRate: chunk.readUInt32LE(12),
        bits: chunk.readUInt16LE(22),
      };
    }
    at += 8 + size + (size % 2);
  }
  return undefined;
}

/** A program that writes to a pipe cannot know the length, and claims none or nearly the largest. */
const isStreamed = ({ dataBytes }: WavLayout): boolean => dataBytes === 0 || dataBytes >= 0x7fff_0000;

/** Whether a file is a WAV with sound in it, and all the sound that its header promises. */
export function isWholeWav(file: string): boolean {
  const descriptor = openSync(file, 'r');
  try {
    const layout = sampleReader((at, length) => {
      const bytes = Buffer.alloc(length);
      return bytes.subarray(0, readSync(descriptor, bytes, 0, length, at));
    });
    if (!layout) return false;
    const held = fstatSync(descriptor).size - layout.dataStart;
    return held > 0 && (isStreamed(layout) || held >= layout.dataBytes);
  } finally {
    closeSync(descriptor);
  }
}

/** Little-endian 16-bit samples. */
export function decodePcm16(bytes: Uint8Array): Float32Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const samples = new Float32Array(bytes.length >> 1);
  for (let i = 0; i < samples.length; i++) samples[i] = view.getInt16(2 * i, true) / 32768;
  return samples;
}

export function encodePcm16(samples: Float32Array): Buffer {
  const pcm = new Int16Array(samples.length);
  for (let i = 0; i < pcm.length; i++) pcm[i] = Math.max(-32768, Math.min(32767, Math.round(samples[i]! * 32768)));
  return Buffer.from(pcm.buffer);
}

/** Reads the plain mono WAVs that speech engines write; undefined for anything that needs ffmpeg. */
export function decodeWav(bytes: Buffer): Sound | undefined {
  const layout = sampleReader((at, length) => bytes.subarray(at, at + length));
  if (layout?.channels !== 1 || layout.sampleRate < 4000 || layout.sampleRate > 48_000) return undefined;
  const { format, bits, sampleRate, dataStart, dataBytes } = layout;
  const data = bytes.subarray(dataStart, isStreamed(layout) ? undefined : dataStart + dataBytes);
  if (format === PCM && bits === 16) return { samples: decodePcm16(data), sampleRate };
  if (format !== FLOAT || bits !== 32) return undefined;
  return {
    samples: Float32Array.from({ length: data.length >> 2 }, (_, i) => data.readFloatLE(4 * i) || 0),
    sampleRate,
  };
}

/** The header of a 16-bit WAV with `length` samples in each channel. */
export function wavHeader(length: number, sampleRate: number, channels: number): Buffer {
  const header = Buffer.alloc(WAV_HEADER_BYTES);
  const dataBytes = length * channels * 2;
  header.write('RIFF', 0);
  header.writeUInt32LE(36 + dataBytes, 4);
  header.write('WAVEfmt ', 8);
  header.writeUInt32LE(16, 16);
  header.writeUInt16LE(PCM, 20);
  header.writeUInt16LE(channels, 22);
  header.writeUInt32LE(sampleRate, 24);
  header.writeUInt32LE(sampleRate * channels * 2, 28);
  header.writeUInt16LE(channels * 2, 32);
  header.writeUInt16LE(16, 34);
  header.write('data', 36);
  header.writeUInt32LE(dataBytes, 40);
  return header;
}

export function encodeWav({ samples, sampleRate }: Sound): Buffer {
  return Buffer.concat([wavHeader(samples.length, sampleRate, 1), encodePcm16(samples)]);
}

export function soundLengthMs({ samples, sampleRate }: Sound): number {
  return (samples.length * 1000) / sampleRate;
}

export function concatenate(pieces: Float32Array[]): Float32Array {
  const all = new Float32Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const piece of pieces) {
    all.set(piece, at);
    at += piece.length;
  }
  return all;
}
