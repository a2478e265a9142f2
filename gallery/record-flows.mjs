// What a person does in each app. `see` finds things in a second copy of the app, which gets the same input.
export const FLOWS = {
  mui: {
    async play(hand, see) {
      await hand.click(...(await see.middle((page) => page.getByLabel('Name'))));
      await hand.type('Spring sael');
      await hand.press('Backspace');
      await hand.press('Backspace');
      await hand.type('le');
      await hand.click(...(await see.middle((page) => page.getByRole('combobox'))));
      await hand.click(...(await see.middle((page) => page.getByRole('option', { name: 'Returning' }))));
      await hand.click(...(await see.middle((page) => page.getByRole('spinbutton').first())));
      await hand.type('03152027');
      const rail = (page) => page.locator('.MuiSlider-rail');
      await hand.drag(await see.middle(rail, 0.1), await see.middle(rail, 0.64));
      await hand.click(...(await see.middle((page) => page.getByText('Send me a weekly report'))));
      await hand.click(...(await see.middle((page) => page.getByRole('button', { name: 'Schedule' }))));
    },
    shows: 'Spring sale starts on Mar 15, 2027 for returning customers, at $320 a day, with a weekly report.',
  },

  excalidraw: {
    async play(hand, see) {
      const tool = async (name) => hand.click(...(await see.middle((page) => page.locator(`[title^=${name}]`))));
      await tool('Rectangle');
      await hand.drag([900, 256], [1090, 356]);
      await hand.press('Enter');
      await hand.type('Payments');
      await hand.press('Escape');
      await tool('Arrow');
      await hand.holding('Shift', () => hand.drag([776, 306], [894, 312]));
      await tool('Draw');
      await hand.drag([950, 441], [985, 481], [1060, 391]);
    },
    shows: 'Shop calls API · API calls Payments · 1 mark',
  },

  quill: {
    async play(hand, see) {
      const button = async (name) => hand.click(...(await see.middle((page) => page.getByRole('button', { name }))));
      await hand.drag(...(await see.ends('twice as fast')));
      await button('bold');
      await hand.click(...(await see.middle((page) => page.getByText('Comments on attachments'), 0.9)));
      await hand.type('\nDark mode (at last)');
      await hand.drag(...(await see.ends('upgrade guide')));
      await button('link');
      await hand.paste('https://example.com/upgrade');
      await hand.press('Enter');
      await button('Publish');
    },
    shows: 'Published with 3 bullets, “twice as fast” in bold, a link to https://example.com/upgrade',
  },

  monaco: {
    async play(hand, see) {
      await hand.drag(...(await see.ends('// add up the cart')));
      await hand.type('for (const item of items) {\nsum += item.price * item.count;');
      await hand.drag(...(await see.ends('0.15')));
      await hand.paste('0.2');
    },
    shows: '3 of 3 tests pass',
  },

  'ag-grid': {
    async play(hand, see) {
      const cell = (row, column) => see.middle((page) => page.locator(`[row-index="${row}"] [col-id=${column}]`));
      await hand.click(...(await see.middle((page) => page.getByText('Total', { exact: true }))));
      await hand.wheel(640, 400, 300, 300, 240);
      await hand.click(...(await cell(24, 'quantity')), { clickCount: 2 });
      await hand.type('80');
      await hand.press('Enter');
      const last = await cell(26, 'city');
      await hand.holding('Shift', () => hand.click(...last));
    },
    shows: /^3 selected, worth .*/,
  },

  map: {
    async play(hand, see) {
      const poland = (page) => page.getByLabel('Poland');
      await hand.wheel(...(await see.middle(poland)), -300);
      await see.middle((page) => page.getByText(/Zoom [3-6]/));
      await hand.click(...(await see.middle(poland)));
    },
    shows: /^Poland: best in .*/,
  },
};
