import { useLayoutEffect, useRef, type ReactNode } from 'react';
import { cancelRender, continueRender, delayRender, getInputProps, useCurrentFrame } from 'remotion';
import type { RenderProps, StagedInput } from '../dist/render/remotion/types.js';
import { Screen } from './screen';

/** Hosts demofly's painter: Remotion waits for each frame until it is drawn. */
export function Picture({ input }: { input: StagedInput }): ReactNode {
  const frame = useCurrentFrame();
  const { canvasServer } = getInputProps() as RenderProps;
  const canvas = useRef<HTMLCanvasElement>(null);
  const screen = useRef<Screen>(undefined);

  useLayoutEffect(() => {
    const painting = delayRender(`Painting frame ${frame}`);
    screen.current ??= new Screen(canvas.current!, input, canvasServer);
    screen.current.show(frame).then(() => continueRender(painting), cancelRender);
  }, [input, frame, canvasServer]);

  const { size } = input.timeline;
  return <canvas ref={canvas} {...size} style={canvasServer ? { display: 'none' } : size} />;
}
