import type { InPage } from '../types.js';

/** Notices drawing on a canvas, which changes the picture and nothing in the document. */
export function installDrawing(inPage: InPage): void {
  const flat = 'clearRect fillRect strokeRect fill stroke fillText strokeText drawImage putImageData reset';
  const gl = 'clear drawArrays drawElements drawArraysInstanced drawElementsInstanced';
  const inWorker = !('document' in globalThis);
  const drawing = {
    CanvasRenderingContext2D: flat,
    OffscreenCanvasRenderingContext2D: flat,
    WebGLRenderingContext: gl,
    WebGL2RenderingContext: gl,
    ImageBitmapRenderingContext: 'transferFromImageBitmap',
    GPUQueue: 'submit',
  };
  const onScreen = new WeakSet<OffscreenCanvas>();
  for (const [type, methods] of Object.entries(drawing)) {
    const prototype = (Reflect.get(globalThis, type) as { prototype: object } | undefined)?.prototype;
    for (const method of prototype ? methods.split(' ') : []) {
      const original = Reflect.get(prototype!, method) as ((...args: unknown[]) => unknown) | undefined;
      if (!original) continue;
      Reflect.set(prototype!, method, function (this: { canvas?: object }, ...args: unknown[]) {
        if (inWorker || !(this.canvas instanceof OffscreenCanvas) || onScreen.has(this.canvas))
          for (const listener of inPage.drawListeners) listener();
        return original.apply(this, args);
      });
    }
  }

  if (inWorker) return;
  const transfer = Reflect.get(HTMLCanvasElement.prototype, 'transferControlToOffscreen');
  HTMLCanvasElement.prototype.transferControlToOffscreen = function (this: HTMLCanvasElement) {
    const canvas = transfer.call(this);
    onScreen.add(canvas);
    return canvas;
  };
}
