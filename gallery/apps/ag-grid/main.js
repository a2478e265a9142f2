import '@fontsource-variable/inter';
import { AllCommunityModule, ModuleRegistry, createGrid, themeQuartz } from 'ag-grid-community';

const PRODUCTS = [
  ['Standing desk', 640],
  ['Task chair', 385],
  ['Monitor arm', 129],
  ['Desk lamp', 74],
  ['Bookshelf', 212],
  ['Whiteboard', 157],
  ['Filing cabinet', 268],
];
const CITIES = [
  'Lisbon',
  'Toronto',
  'Osaka',
  'Berlin',
  'Austin',
  'Nairobi',
  'Oslo',
  'Sydney',
  'Lyon',
  'Dublin',
  'Seoul',
];
const STATUSES = ['Paid', 'Shipped', 'Pending', 'Paid', 'Shipped'];

const rowData = Array.from({ length: 1000 }, (_, index) => {
  const [product, price] = PRODUCTS[index % PRODUCTS.length];
  const [city, status] = [CITIES[index % CITIES.length], STATUSES[index % STATUSES.length]];
  return { order: `SO-${4001 + index}`, product, city, status, price, quantity: 1 + ((index * 37) % 97) };
});
const dollars = (amount) => `$${amount.toLocaleString('en-US')}`;
const orderTotal = ({ price, quantity }) => price * quantity;

/** The summary comes from the grid's own selection and rows. */
function showSummary({ api }) {
  const selected = api.getSelectedRows();
  const total = selected.reduce((sum, row) => sum + orderTotal(row), 0);
  document.getElementById('summary').textContent =
    selected.length > 0
      ? `${selected.length} selected, worth ${dollars(total)}`
      : `${api.getDisplayedRowCount().toLocaleString('en-US')} orders`;
}

ModuleRegistry.registerModules([AllCommunityModule]);
createGrid(document.getElementById('grid'), {
  theme: themeQuartz.withParams({ fontFamily: 'Inter Variable', fontSize: 17, dataFontSize: 17 }),
  rowData,
  defaultColDef: { flex: 1 },
  columnDefs: [
    { field: 'order' },
    { field: 'product' },
    { field: 'city' },
    { field: 'status', cellClass: ({ value }) => value },
    { field: 'quantity', type: 'numericColumn', editable: true },
    {
      headerName: 'Total',
      type: 'numericColumn',
      sortingOrder: ['desc', 'asc'],
      enableCellChangeFlash: true,
      valueGetter: ({ data }) => orderTotal(data),
      valueFormatter: ({ value }) => dollars(value),
    },
  ],
  rowSelection: { mode: 'multiRow', enableClickSelection: true },
  onModelUpdated: showSummary,
  onSelectionChanged: showSummary,
  onCellValueChanged: showSummary,
});
