import type { InPage } from '../types.js';
import type { PickerControls } from './types.js';

/** The rows of a select's list and of a datalist's suggestions, and the colour picker. */
export function installListView(inPage: InPage): void {
  const make = inPage.element;
  const HIDDEN = '••••••';

  function optionRows(select: HTMLSelectElement, { on, choose, masked }: PickerControls): HTMLElement[] {
    return [...select.querySelectorAll<HTMLOptionElement | HTMLOptGroupElement>('option, optgroup')]
      .filter((item) => !item.closest('[hidden]') && getComputedStyle(item).display !== 'none')
      .map((item) => {
        const label = masked || inPage.isMasked(item) ? HIDDEN : item.label;
        if (item instanceof HTMLOptGroupElement) return make('row group', label);
        if (item.matches(':disabled')) return make('row off', label);
        return on(make(item.selected ? 'row chosen active' : 'row', label), () => choose(item.index));
      });
  }

  function suggestionRows(input: HTMLInputElement, { on, choose, masked }: PickerControls): HTMLElement[] {
    const typed = input.value.trim().toLowerCase();
    const options = [...(input.list?.options ?? [])].filter(
      ({ value, label, disabled }) => value && !disabled && `${value}\n${label}`.toLowerCase().includes(typed),
    );
    // There is nothing left to suggest.
    if (options.length === 1 && options[0]!.value === input.value) return [];
    return options.slice(0, 100).map((option) => {
      const { value, label } = option;
      const shown = masked || inPage.isMasked(option) ? [HIDDEN] : [value, make('note', label === value ? '' : label)];
      return on(make('row suggestion', ...shown), () => choose(value));
    });
  }

  inPage.listView = (field, controls) => {
    const content = field instanceof HTMLSelectElement ? optionRows(field, controls) : suggestionRows(field, controls);
    const cells = content.filter(({ role }) => role);
    for (const cell of cells) cell.role = 'option';
    return { kind: 'list', content, cells, columns: 1 };
  };

  inPage.colourView = ({ value }, { masked }) => {
    const picker = make(
      '',
      make('shades'),
      make('bar', make('swatch'), make('hues')),
      make('cell code', masked ? HIDDEN : value.toUpperCase()),
    );
    picker.style.setProperty('--value', masked ? '#ccc' : value);
    return { kind: 'colour', content: [picker], cells: [], columns: 1 };
  };
}
