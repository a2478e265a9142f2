import { useEffect, useState, type ComponentType, type ReactNode } from 'react';
import {
  AbsoluteFill,
  Composition,
  Html5Audio,
  Sequence,
  cancelRender,
  continueRender,
  delayRender,
  staticFile,
} from 'remotion';
import type { LayerProps, StagedInput } from '../dist/render/remotion/types.js';
import { COMPOSITION, INPUT_FILE } from '../dist/render/remotion/types.js';
import { Picture } from './Picture';

async function loadInput(): Promise<StagedInput> {
  const input = (await (await fetch(staticFile(INPUT_FILE))).json()) as StagedInput;
  const faces = input.fonts.map(({ family, weight, file }) =>
    new FontFace(family, `url("${staticFile(file)}")`, { weight: String(weight) }).load(),
  );
  // A fallback font that a browser cannot read leaves its characters to the system's fonts.
  for (const face of await Promise.allSettled(faces)) if (face.status === 'fulfilled') document.fonts.add(face.value);
  return input;
}

/** The picture, the user's layer over it, and the voiceover. */
function makeVideo(input: StagedInput, Layer?: ComponentType<LayerProps>): ComponentType {
  return function Video() {
    return (
      <AbsoluteFill>
        <Picture input={input} />
        {Layer && (
          <AbsoluteFill>
            <Layer timeline={input.timeline} />
          </AbsoluteFill>
        )}
        {input.timeline.scenes.map(({ id, title, startFrame, frames }) => (
          // Empty: they mark the scenes on Studio's timeline.
          <Sequence key={id} name={title || id} from={startFrame} durationInFrames={frames} layout="none" />
        ))}
        {input.sound && <Html5Audio name="Voiceover" src={staticFile(input.sound)} />}
      </AbsoluteFill>
    );
  };
}

/** What to pass to `registerRoot`. The render input comes from the public folder, so one bundle serves every cut. */
export function makeRoot(Layer?: ComponentType<LayerProps>): ComponentType {
  return function Root(): ReactNode {
    const [waiting] = useState(() => delayRender('Loading the timeline and fonts'));
    const [loaded, setLoaded] = useState<{ input: StagedInput; Video: ComponentType }>();
    useEffect(() => {
      loadInput().then((input) => setLoaded({ input, Video: makeVideo(input, Layer) }), cancelRender);
    }, []);
    useEffect(() => {
      if (loaded) continueRender(waiting);
    }, [loaded, waiting]);
    if (!loaded) return null;
    const { size, fps, frames } = loaded.input.timeline;
    return <Composition id={COMPOSITION} component={loaded.Video} {...size} fps={fps} durationInFrames={frames} />;
  };
}
