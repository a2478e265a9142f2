import type { Control, Reply, SettingValue, View } from '../protocol.js';
import { ask, askWithFile, toast } from './api.js';
import { byId, el, icon } from './dom.js';
import { dropdown, field, saving, showParts } from './fields.js';

type Kind<Name extends Control['kind']> = Control & { kind: Name };

/** The look, the brand and the music. The server says which settings there are. */
export class SettingsPanel {
  private revision = '';

  show({ revision, settings }: View): void {
    this.revision = revision;
    showParts(
      byId('settings'),
      settings.flatMap(({ label, controls }) => [
        { shows: label, make: () => el('h2', {}, label) },
        ...controls.map((control) => ({ shows: control, make: () => this.controlField(control) })),
      ]),
    );
  }

  private set({ key }: Control, value?: SettingValue): Promise<Reply> {
    return ask({ kind: 'set', revision: this.revision, key, value });
  }

  private controlField(control: Control): HTMLElement {
    const { key, label, value } = control;
    const id = `setting-${key}`;
    const input = (properties: Partial<HTMLInputElement>, read: keyof HTMLInputElement = 'value'): HTMLInputElement => {
      const made = el('input', { id, ...properties });
      return saving(made, () => this.set(control, made[read] as SettingValue));
    };
    switch (control.kind) {
      case 'toggle':
        return field(label, input({ type: 'checkbox', role: 'switch', checked: value === true }, 'checked'));
      case 'text':
        return field(label, input({ type: 'text', value: String(value ?? '') }));
      case 'range': {
        const [min, max, step] = [control.min, control.max, control.step].map(String);
        const slider = input({ type: 'range', min, max, step, value: String(value) }, 'valueAsNumber');
        const figure = el('span', { className: 'figure', ariaHidden: 'true' }, slider.value);
        slider.oninput = () => (figure.textContent = slider.value);
        return field(label, slider, figure);
      }
      case 'color': {
        const onclick = (): void => void this.set(control).then(toast);
        const reset = { className: 'icon-button', ariaLabel: `Reset ${label.toLowerCase()}`, title: 'Reset', onclick };
        return field(
          label,
          input({ type: 'color', value: String(value ?? control.shown) }),
          el('span', { className: 'hint' }, String(value ?? "The theme's")),
          value !== undefined && el('button', reset, icon('close')),
        );
      }
      case 'choice': {
        const select = dropdown(id, control.options, String(value));
        return field(
          label,
          saving(select, () => this.set(control, select.value)),
        );
      }
      case 'swatches':
        return this.swatches(control, id);
      case 'file':
        return this.fileField(control, id);
    }
  }

  private swatches(control: Kind<'choice' | 'swatches'>, id: string): HTMLElement {
    const buttons = control.options.map(({ value, label, colors = [] }) => {
      const sample = el('i', {});
      sample.style.background = `linear-gradient(135deg, ${colors.slice(0, -1).join()}, ${colors.at(-2)})`;
      sample.style.color = colors.at(-1)!;
      const onclick = (): void => void this.set(control, value).then(toast);
      return el(
        'button',
        { id: `${id}-${value}`, ariaPressed: String(value === control.value), onclick },
        sample,
        label,
      );
    });
    return el('div', { className: 'swatches', role: 'group', ariaLabel: control.label }, ...buttons);
  }

  private fileField(control: Kind<'file'>, id: string): HTMLElement {
    const { key, label, value = '', files, accept } = control;
    const options = files.map((file) => ({ value: file, label: file.split('/').at(-1)! }));
    const select = dropdown(id, [{ value: '', label: 'None' }, ...options], String(value));
    const ariaLabel = `Upload ${label.toLowerCase()}`;
    const chooser = el('input', { id: `${id}-upload`, type: 'file', accept: accept.join(), ariaLabel });
    chooser.onchange = async () => {
      const file = chooser.files?.[0];
      if (!file) return;
      const { name } = file;
      toast(await askWithFile(file, (upload) => ({ kind: 'set-file', revision: this.revision, key, upload, name })));
      chooser.value = '';
    };
    return field(
      label,
      saving(select, () => this.set(control, select.value)),
      el('label', { className: 'button upload' }, 'Upload', chooser),
    );
  }
}
