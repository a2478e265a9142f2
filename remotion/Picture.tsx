import { useLayoutEffect, useRef, type ReactNode } from 'react';
import { cancelRender, continueRender, delayRender, useCurrentFrame } from 'remotion';
import type { StagedInput } from '../dist/render/remotion/types.js';
import { Screen } from './screen';

/** Hosts demofly's painter: Remotion waits for each frame until it is drawn. */
export function Picture({ input }: { input: StagedInput }): ReactNode {
  const frame = useCurrentFrame();
  const canvas = useRef<HTMLCanvasElement>(null);
  const screen = useRef<Screen>(undefined);

  useLayoutEffect(() => {
    const painting = delayRender(`Painting frame ${frame}`);
    screen.current ??= new Screen(canvas.current!, input);
    screen.current.show(frame).then(() => continueRender(painting), cancelRender);
  }, [input, frame]);

  return <canvas ref={canvas} {...input.timeline.size} style={input.timeline.size} />;
}
