const LONGEST_SCENE_ID = 80;

/** Safe in a file name, in any script. */
export function slugify(text: string): string {
  return text
    .normalize('NFC')
    .toLowerCase()
    .replace(/(?<=\d)\s*[x×*]\s*(?=\d)/g, 'x')
    .replace(/[^\p{L}\p{N}\p{M}]+/gu, '-')
    .replace(/^-|-$/g, '');
}

/** `Scene 1`, `scene_01` and `1` all mean `scene-1`. Any other words are a name: `Tag it` means `tag-it`. */
export function parseSceneId(written: string | number): string | undefined {
  const text = String(written).normalize('NFKC').trim();
  const number = /^(?:scene[\s_\-‐–—#]*)?(\d{1,6})$/i.exec(text)?.[1];
  if (number) return `scene-${Number(number)}`;
  const name = slugify(text.replace(/['’]|\uFE0F/g, ''));
  return name && name.length <= LONGEST_SCENE_ID ? name : undefined;
}

/** Undefined for a scene that has a name. */
export function sceneNumber(sceneId: string): number | undefined {
  return /^scene-\d+$/.test(sceneId) ? Number(sceneId.slice('scene-'.length)) : undefined;
}

/** The text of the heading in narration.md that gives a scene this id and title. */
export function headingFor(sceneId: string, title = ''): string {
  const number = sceneNumber(sceneId);
  if (number !== undefined) return `Scene ${number}${title && `: ${title}`}`;
  if (!title) return sceneId.replaceAll('-', ' ').replace(/^./u, (first) => first.toUpperCase());
  return parseSceneId(title) === sceneId ? title : `${title} {#${sceneId}}`;
}
