export function printTable(title, head, rows) {
  const lines = [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`### ${title}\n\n${lines.join('\n')}\n`);
}

export const seconds = (ms) => (ms / 1000).toFixed(ms < 10_000 ? 2 : 1);
export const megabytes = (mb) => (mb ? Math.round(mb) : '–');

export function stageTimes(stages) {
  return stages
    .filter(({ ms }) => ms >= 200)
    .map(({ name, ms }) => `${name} ${(ms / 1000).toFixed(1)}`)
    .join(', ');
}

export const RUN_HEAD = ['Video (s)', 'Wall (s)', 'Wall ÷ video', 'Peak PSS (MB)', 'Peak RSS (MB)', 'Stages (s)'];

export function runCells({ videoMs, wallMs, pssMb, rssMb, stages = [] }) {
  return [
    seconds(videoMs),
    seconds(wallMs),
    (wallMs / videoMs).toFixed(2),
    megabytes(pssMb),
    megabytes(rssMb),
    stageTimes(stages),
  ];
}
