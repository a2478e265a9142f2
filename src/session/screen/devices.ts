import { InputError } from '../../util/errors.js';
import type { Box } from '../../util/geometry.js';

const FPS = '30';

/** Reads `1280x720` or `1280x720+100+50`. */
export function parseRegion(written: string): Box {
  const [, width, height, x = 0, y = 0] = /^(\d+)\s*[x×]\s*(\d+)(?:\s*\+(\d+)[+,](\d+))?$/i.exec(written.trim()) ?? [];
  if (Number(width) >= 16 && Number(height) >= 16)
    return { x: Number(x), y: Number(y), width: Number(width), height: Number(height) };
  throw new InputError(`--region cannot be "${written}".`, {
    fix: 'Give its size, then its left and top, like 1280x720+100+50.',
  });
}

interface Source {
  platform: NodeJS.Platform;
  /** The whole screen by default. On X11 it must be given, since ffmpeg 4.1 would take 640x480. */
  region?: Box;
  /** X11's display. */
  display?: string;
  /** False when the pointer is logged, so that demofly draws the cursor. */
  showPointer: boolean;
}

/** ffmpeg's arguments for filming the screen, up to the encoder's. */
export function screenInput({ platform, region, display = '', showPointer }: Source): string[] {
  const [pointer, size] = [showPointer ? '1' : '0', region ? ['-video_size', `${region.width}x${region.height}`] : []];
  // The pointer is logged by the wall clock too.
  const common = ['-use_wallclock_as_timestamps', '1', '-probesize', '32', '-framerate', FPS];
  if (platform === 'darwin') {
    const crop = region ? ['-vf', `crop=${region.width}:${region.height}:${region.x}:${region.y}`] : [];
    const options = ['-pixel_format', 'bgr0', '-capture_cursor', pointer, '-capture_mouse_clicks', pointer];
    return ['-f', 'avfoundation', ...common, ...options, '-i', 'Capture screen 0:none', ...crop];
  }
  if (platform === 'win32') {
    const offset = region ? ['-offset_x', String(region.x), '-offset_y', String(region.y)] : [];
    return ['-f', 'gdigrab', ...common, '-draw_mouse', pointer, ...offset, ...size, '-i', 'desktop'];
  }
  return [
    '-f',
    'x11grab',
    ...common,
    '-draw_mouse',
    pointer,
    ...size,
    '-i',
    `${display}+${region?.x ?? 0},${region?.y ?? 0}`,
  ];
}
