import '@fontsource-variable/inter';
import 'leaflet/dist/leaflet.css';
import * as echarts from 'echarts';
import L from 'leaflet';
import { feature } from 'topojson-client';
import world from 'world-atlas/countries-50m.json';

// Sample revenue for each quarter, in thousands of dollars.
const REVENUE = {
  'United States of America': [910, 880, 930, 900],
  Canada: [210, 230, 220, 240],
  Brazil: [120, 110, 150, 140],
  'United Kingdom': [340, 330, 360, 350],
  France: [220, 240, 230, 260],
  Germany: [310, 340, 330, 380],
  Spain: [110, 130, 150, 140],
  Italy: [90, 100, 120, 110],
  Poland: [60, 130, 260, 450],
  Sweden: [70, 80, 80, 90],
  Romania: [20, 30, 50, 60],
  Turkey: [40, 60, 50, 70],
  India: [130, 150, 170, 160],
};
const sum = (values) => values.reduce((total, value) => total + value, 0);
const dollars = (thousands) => (thousands < 1000 ? `$${thousands}k` : `$${(thousands / 1000).toFixed(1)}M`);
const show = (selector, text) => (document.querySelector(selector).textContent = text);

const chart = echarts.init(document.querySelector('#chart'));
chart.setOption({
  textStyle: { fontFamily: 'Inter Variable' },
  grid: { left: 0, right: 0, top: 24, bottom: 8 },
  tooltip: { trigger: 'axis', axisPointer: { type: 'shadow' }, valueFormatter: dollars, confine: true },
  xAxis: { data: ['Q1', 'Q2', 'Q3', 'Q4'], axisLabel: { fontSize: 15 } },
  yAxis: { axisLabel: { formatter: dollars, fontSize: 14 } },
  series: [{ type: 'bar', itemStyle: { color: '#0d9488', borderRadius: [6, 6, 0, 0] } }],
});

function plot(name, data) {
  chart.setOption({ series: [{ name, data }] });
  show('h1', name);
  show('#total', dollars(sum(data)));
}

/** Leaflet would draw a ring that crosses the date line as a band around the world. */
function joinAcrossDateLine(country) {
  const { type, coordinates } = country.geometry;
  for (const ring of type === 'Polygon' ? coordinates : coordinates.flat()) {
    if (!ring.some(([lng]) => lng > 170) || !ring.some(([lng]) => lng < -170)) continue;
    for (const point of ring) if (point[0] < 0) point[0] += 360;
  }
  return country;
}

function shade({ properties: { name } }) {
  const total = sum(REVENUE[name] ?? []);
  const fillColor = total > 1200 ? '#0f766e' : total > 600 ? '#14b8a6' : total > 0 ? '#8fe0d3' : '#fbfaf6';
  return { fillColor, fillOpacity: 1, color: '#b4c6cc', weight: 0.7 };
}

const map = L.map('map', { center: [42, -15], zoom: 2, minZoom: 2, maxZoom: 6, renderer: L.svg({ padding: 0.3 }) });
const countries = L.geoJSON(feature(world, world.objects.countries).features.map(joinAcrossDateLine), {
  style: shade,
  attribution: 'Borders: Natural Earth, from world-atlas',
}).addTo(map);

countries.eachLayer((layer) => {
  const { name } = layer.feature.properties;
  if (!REVENUE[name]) return;
  layer.getElement().setAttribute('role', 'button');
  layer.getElement().setAttribute('aria-label', name);
  layer.bindTooltip(`<b>${name}</b> ${dollars(sum(REVENUE[name]))}`, { sticky: true, direction: 'top' });
  layer.on('click', () => {
    countries.resetStyle();
    layer.setStyle({ fillColor: '#f59e0b' });
    plot(name, REVENUE[name]);
    report();
  });
});

/** Says what the map and the chart hold. */
function report() {
  const [{ name, data }] = chart.getOption().series;
  const { lat, lng } = map.getCenter();
  const center = `${lat.toFixed(0)}°N ${Math.abs(lng).toFixed(0)}°${lng < 0 ? 'W' : 'E'}`;
  show('#status', `${name}: best in Q${data.indexOf(Math.max(...data)) + 1} · Zoom ${map.getZoom()} at ${center}`);
}

map.on('moveend', report);
plot(
  'All markets',
  [0, 1, 2, 3].map((quarter) => sum(Object.values(REVENUE).map((data) => data[quarter]))),
);
report();
