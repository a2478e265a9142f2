import { toast } from '../../preview/client/api.js';
import { byId } from '../../preview/client/dom.js';
import type { Input, Order, ServerMessage } from '../protocol.js';
import { AppView } from './app-view.js';
import { Connection } from './connection.js';
import { Controls } from './controls.js';
import { StepsPanel } from './steps-panel.js';

let isVideoNext = false;

function onMessage(message: ServerMessage): void {
  if (message.kind === 'state') for (const part of [app, controls, panel]) part.update(message.state);
  else if (message.kind === 'reply' && !panel.rewording?.hear(message.reply)) toast(message.reply);
  else if (message.kind === 'copied') navigator.clipboard.writeText(message.text).catch(() => undefined);
  else if (message.kind === 'video') isVideoNext = true;
}

async function onBytes(bytes: Blob): Promise<void> {
  if (!isVideoNext) return app.draw(bytes);
  const src = URL.createObjectURL(new Blob([bytes], { type: 'video/mp4' }));
  Object.assign(byId('video'), { src, hidden: false });
}

/** After any button, the keys go to the app again. */
function send(message: Input | Order): void {
  // Words that are typed and not yet saved are not lost to Finish.
  if (message.kind === 'finish') panel.rewording?.save();
  connection.send(message);
  app.focus();
}

const connection = new Connection({ onMessage, onBytes, onLost: () => controls.showLost() });
const app = new AppView(connection);
const controls = new Controls(send);
const panel = new StepsPanel(send);
