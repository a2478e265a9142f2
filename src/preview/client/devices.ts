import type { Problem } from '../protocol.js';

/** Automatic gain would pump the room's noise up in every pause; a reading is levelled as a whole. */
const MICROPHONE = { autoGainControl: false, echoCancellation: false, noiseSuppression: true, channelCount: 1 };
const CAMERA = { width: { ideal: 1280 }, height: { ideal: 720 }, frameRate: { ideal: 30 }, facingMode: 'user' };
/** Safari records only MP4. VP8 is the lightest for a laptop to encode as it films. */
const TYPES = { video: ['video/webm;codecs=vp8,opus', 'video/mp4'], audio: ['audio/webm;codecs=opus', 'audio/mp4'] };

export interface Recorded {
  blob: Blob;
  container: 'webm' | 'mp4';
  camera: boolean;
}

export function closeStream(stream: MediaStream | undefined): void {
  for (const track of stream?.getTracks() ?? []) track.stop();
}

export function openCamera(): Promise<MediaStream> {
  return navigator.mediaDevices.getUserMedia({ video: CAMERA });
}

/** A browser names them only once it has been allowed to use one. */
export async function listMicrophones(): Promise<{ value: string; label: string }[]> {
  const devices = (await navigator.mediaDevices?.enumerateDevices()) ?? [];
  return devices
    .filter(({ kind, label }) => kind === 'audioinput' && label)
    .map(({ deviceId, label }) => ({ value: deviceId, label }));
}

export function describeDeviceError(error: unknown, device: 'microphone' | 'camera'): Problem {
  const name = error instanceof DOMException ? error.name : '';
  if (!isSecureContext)
    return { message: `The browser offers no ${device} at this address.`, fix: 'Open the page on localhost or HTTPS.' };
  if (name === 'NotAllowedError')
    return { message: `This page may not use the ${device}.`, fix: 'Allow it beside the address bar, and try again.' };
  if (name === 'NotFoundError') return { message: `No ${device} was found.`, fix: 'Connect one, and try again.' };
  return {
    message: `The ${device} could not be started.`,
    fix: 'Close any other program that uses it, and try again.',
  };
}

/** One reading being recorded. The microphone is open only meanwhile. */
export class Recording {
  /** Resolves once it is stopped, or a device is taken away. */
  readonly done: Promise<Recorded>;
  private readonly recorder: MediaRecorder;
  private readonly analyser: AnalyserNode;

  private constructor(microphone: MediaStream, camera?: MediaStream) {
    const stream = new MediaStream([...microphone.getTracks(), ...(camera?.getTracks() ?? [])]);
    const mimeType = TYPES[camera ? 'video' : 'audio'].find((type) => MediaRecorder.isTypeSupported(type));
    const context = new AudioContext();
    const chunks: Blob[] = [];
    this.analyser = context.createAnalyser();
    context.createMediaStreamSource(microphone).connect(this.analyser);
    this.recorder = new MediaRecorder(stream, { mimeType, audioBitsPerSecond: 128_000, videoBitsPerSecond: 3_000_000 });
    this.recorder.ondataavailable = ({ data }) => chunks.push(data);
    for (const track of stream.getTracks()) track.addEventListener('ended', () => this.stop());
    this.done = new Promise((resolve) => {
      this.recorder.onstop = () => {
        closeStream(microphone);
        void context.close();
        resolve({ blob: new Blob(chunks), container: mimeType?.endsWith('mp4') ? 'mp4' : 'webm', camera: !!camera });
      };
    });
    this.recorder.start();
  }

  static async start(deviceId: string, camera?: MediaStream): Promise<Recording> {
    const audio = { ...MICROPHONE, ...(deviceId && { deviceId: { exact: deviceId } }) };
    const microphone = await navigator.mediaDevices.getUserMedia({ audio });
    try {
      return new Recording(microphone, camera);
    } catch (error) {
      closeStream(microphone);
      throw error;
    }
  }

  /** The latest peak, in decibels below full scale. */
  get level(): number {
    const samples = new Float32Array(this.analyser.fftSize);
    this.analyser.getFloatTimeDomainData(samples);
    return 20 * Math.log10(samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 1e-6));
  }

  stop(): void {
    if (this.recorder.state !== 'inactive') this.recorder.stop();
  }
}
