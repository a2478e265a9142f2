const find = (id) => document.getElementById(id);
const steps = JSON.parse(find('steps').textContent);
const [stage, picture, clip, hotspot] = ['stage', 'picture', 'clip', 'hotspot'].map(find);
const chapters = [...document.querySelectorAll('nav a')];
const SWIPE_PX = 50;

/** The step that shows. One past the last is the closing card. */
let current = -1;
let playing = false;
/** Until the viewer does something, nothing is fetched but the picture, and the host page keeps the focus. */
let engaged = false;

function tellHost(type, more) {
  if (window.parent === window) return;
  const step = Math.min(current + 1, steps.length);
  const { chapter, instruction } = steps[step - 1] ?? {};
  const progress = steps.length > 0 ? current / steps.length : 1;
  parent.postMessage(
    { source: 'demofly', type, step, total: steps.length, progress, chapter, instruction, ...more },
    '*',
  );
}

function layOut() {
  const step = steps[current];
  if (!step) return;
  const room = { width: stage.clientWidth, height: stage.clientHeight };
  const view = planView(room, step.size, playing ? (step.changed ?? step.box) : step.box);
  setBox(find('window'), view.window);
  setBox(find('screen'), view.screen);
  if (!hotspot.hidden) placeHotspot(hotspot, find('instruction'), room, view, step.box);
}

function fetchAhead() {
  const [step, next] = steps.slice(current);
  if (next) new Image().src = next.picture;
  if (!step?.clip || clip.getAttribute('src') === step.clip || !clip.hidden) return;
  Object.assign(clip, { preload: 'auto', src: step.clip });
}

function engage() {
  if (engaged) return;
  engaged = true;
  document.body.classList.add('engaged');
  fetchAhead();
}

function showProgress() {
  for (const link of chapters) {
    const [done, count] = [current - link.dataset.first, Number(link.dataset.count)];
    link.style.setProperty('--done', `${clamp((done + 1) / count, 0, 1) * 100}%`);
    if (done >= 0 && done < count) link.setAttribute('aria-current', 'step');
    else link.removeAttribute('aria-current');
  }
}

function writeAddress() {
  try {
    history.replaceState(null, '', steps[current] ? `#step-${current + 1}` : '#end');
  } catch {
    // A sandboxed frame has no address to keep.
  }
}

async function show(index) {
  const wanted = clamp(index, 0, steps.length);
  if (wanted === current && !playing) return;
  const isOpening = current < 0;
  [current, playing] = [wanted, false];
  const step = steps[current];
  clip.pause();
  hotspot.hidden = true;
  if (!isOpening) writeAddress();
  // The last frame of the clip stays until the next picture can take its place.
  if (step) picture.src = step.picture;
  if (step && !isOpening) await picture.decode().catch(() => undefined);
  if (current !== wanted) return;

  clip.hidden = true;
  stage.hidden = find('panel').hidden = hotspot.hidden = !step;
  find('closing').hidden = Boolean(step);
  showProgress();
  if (step) {
    picture.alt = step.chapter;
    find('count').textContent = `Step ${current + 1} of ${steps.length}`;
    find('chapter').textContent = step.chapter;
    find('sentence').textContent = step.text;
    find('instruction').textContent = step.instruction;
    find('back').disabled = current === 0;
    layOut();
  }
  if (engaged) {
    // Someone who is pressing Next or Back keeps their place.
    if (!step || !document.activeElement.matches('#next, #back:enabled'))
      (step ? hotspot : find('closing-title')).focus({ preventScroll: true });
    fetchAhead();
  }
  tellHost(step ? 'step' : 'complete');
}

/** Ends the step when its clip does or, with the voice off, when its motion does. */
function watchClip(index) {
  if (current !== index || !playing) return;
  if (clip.ended || clip.error || (clip.muted && clip.currentTime >= steps[index].motionSeconds)) void show(index + 1);
  else setTimeout(watchClip, 30, index);
}

/** Plays the step, or skips what is left of it. */
function advance() {
  const [index, step] = [current, steps[current]];
  if (!step || (hotspot.hidden && !playing)) return void show(index + 1);
  if (!playing) tellHost('press');
  if (playing || !step.clip || (clip.muted && step.motionSeconds === 0)) return void show(index + 1);
  playing = hotspot.hidden = true;
  if (clip.getAttribute('src') === step.clip) clip.currentTime = 0;
  else clip.src = step.clip;
  layOut();
  const whilePlaying = (work) => () => current === index && playing && work();
  // A browser that cannot play the clip still goes through the pictures.
  clip.play().then(
    whilePlaying(() => {
      clip.hidden = false;
      watchClip(index);
    }),
    whilePlaying(() => show(index + 1)),
  );
}

function stepInAddress() {
  if (location.hash === '#end') return steps.length;
  return clamp(Number(/^#(?:step[-=]?)?(\d+)$/.exec(location.hash)?.[1] ?? 1), 1, Math.max(1, steps.length)) - 1;
}

async function copyLink() {
  const address = `${location.href.split('#')[0]}#${steps[current] ? `step-${current + 1}` : 'end'}`;
  try {
    await navigator.clipboard.writeText(address);
    find('copied').textContent = 'Copied';
    setTimeout(() => (find('copied').textContent = ''), 2000);
  } catch {
    // A frame may not be allowed the clipboard.
    prompt('Link to this step', address);
  }
}

for (const type of ['pointerdown', 'keydown', 'click']) addEventListener(type, engage, true);
hotspot.addEventListener('pointerenter', fetchAhead);
hotspot.addEventListener('click', advance);
find('next').addEventListener('click', advance);
find('back').addEventListener('click', () => show(current - 1));
find('again').addEventListener('click', () => show(0));
find('share').addEventListener('click', copyLink);
find('cta')?.addEventListener('click', ({ currentTarget }) => tellHost('cta', { url: currentTarget.href }));
find('voice')?.addEventListener('click', ({ currentTarget }) => {
  clip.muted = !clip.muted;
  currentTarget.setAttribute('aria-pressed', !clip.muted);
});
for (const link of chapters) {
  link.addEventListener('click', (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    void show(Number(link.dataset.first));
  });
}

addEventListener('keydown', (event) => {
  const onControl = event.target.closest?.('button, a');
  const action = {
    ArrowRight: advance,
    ArrowLeft: () => show(current - 1),
    Home: () => show(0),
    End: () => show(steps.length),
    ...(!onControl && { Enter: advance, ' ': advance }),
  }[event.key];
  if (!action || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  void action();
});

let touched;
const main = document.querySelector('main');
main.addEventListener('touchstart', ({ touches }) => (touched = touches.length === 1 && touches[0]), { passive: true });
main.addEventListener('touchend', ({ changedTouches: [lifted] }) => {
  if (!touched || visualViewport.scale > 1.05) return;
  const [across, down] = [lifted.clientX - touched.clientX, lifted.clientY - touched.clientY];
  if (Math.abs(across) < Math.max(SWIPE_PX, 1.5 * Math.abs(down))) return;
  if (across < 0) advance();
  else void show(current - 1);
});

// A press beside the hotspot shows where it is.
find('window').addEventListener('click', () => {
  if (!playing) hotspot.animate({ scale: [1, 1.08, 1] }, 350);
});
addEventListener('hashchange', () => show(stepInAddress()));
new ResizeObserver(layOut).observe(stage);
void show(stepInAddress());
