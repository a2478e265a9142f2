import { stripVTControlCharacters } from 'node:util';
import { PERSONA_NAMES, shortPersonaName, type PersonaName } from '../project/settings/index.js';
import { InputError, type Location } from '../util/errors.js';
import { LIMITS } from '../util/limits.js';
import { sceneNumber } from '../util/names.js';
import type { Warning } from '../util/reporter.js';
import { didYouMean, nearest } from '../util/suggest.js';
import { applyBeatMap, type TableRow } from './beat-map.js';
import {
  beatHeading,
  isNumbered,
  namedHeading,
  numberedHeading,
  parseHeading,
  startsSection,
  type Heading,
} from './headings.js';
import { tidySpaces, withoutComments } from './markdown.js';
import { findHeadings, looksLikeHeading } from './plain-headings.js';
import { parseSpeech, type SpeechContext } from './speech.js';
import { SILENCE, pauseLength } from './tags.js';
import type { Beat, Narration, StoryScene } from './types.js';
import { checkUnspoken, type OutsideText } from './unspoken.js';

const NARRATION_TAG = /\\?<[ \t]{0,3}(\/?)[ \t]{0,3}narration(?:[ \t][^<>\n]{0,200}?)?(\/?)\\?>/gi;
const OPENING_TAG = /^(?:[\s>]*|(?!\s*>).*[^`])<[ \t]{0,3}narration\b/i;
const NOTES = /^(?:beat map|notes?|to-?dos?)\b|\b(?:notes|checklist)$/i;
const DIRECTION = /^[\s>*_]{0,12}(?:direction|note)s?[*_ ]{0,3}[:\p{Pd}]/iu;
const PERSONA = /^[\s>*_-]{0,12}persona[*_ ]{0,3}[:：\p{Pd}]+(.{0,200})/iu;

function parsePersona(written: string, at: Location): PersonaName | undefined {
  const name = tidySpaces(written.replace(/[*_`]/g, '')).split(/ \p{Pd}|[(,;|·]/u)[0]!;
  const persona = PERSONA_NAMES.find((known) => known === shortPersonaName(name));
  if (persona || !name) return persona;
  throw new InputError(`"${name.trim()}" is not a persona.`, {
    at,
    fix: didYouMean(shortPersonaName(name), PERSONA_NAMES),
  });
}

/** Reads narration.md a line at a time. */
class Reader {
  private readonly narration: Narration;
  private readonly rows: TableRow[] = [];
  private readonly warnings: Warning[] = [];
  private readonly outside: OutsideText[] = [];
  private lines: string[] = [];
  private headings: (Heading | undefined)[] = [];
  private line = 0;
  private scene?: { story: StoryScene; level: number; voice?: string };
  private context: SpeechContext = { marks: [] };
  /** The `<narration>` being read. */
  private open?: { line: number; text: string };
  private inDirection = false;

  constructor(private readonly file: string) {
    this.narration = { file, scenes: [] };
  }

  read(text: string): Narration {
    this.lines = withoutComments(text).split('\n');
    this.headings = findHeadings(this.lines, (line) => OPENING_TAG.test(line) || /^\W*(?:silence|pause)\b/i.test(line));
    for (const [index, line] of this.lines.entries()) {
      this.line = index + 1;
      const heading = this.headings[index];
      if (heading && this.open && startsSection(heading)) this.failUnclosed();
      if (heading && !this.open) {
        const tag = line.search(NARRATION_TAG);
        const split = tag >= 0 && startsSection(heading);
        this.readHeading(split ? (parseHeading(line.slice(0, tag)) ?? heading) : heading);
        if (split) this.readLine(line.slice(tag));
      } else this.readLine(line);
    }
    if (this.open) this.failUnclosed();
    this.endScene();
    if (this.narration.scenes.length === 0) {
      this.fail(
        'There is no scene in this file.',
        'Start each scene with a heading like "## Tag it" or "## Scene 1: Title".',
        1,
      );
    }
    applyBeatMap(this.rows, this.narration.scenes, this.file);
    const warnings = [...this.warnings, ...checkUnspoken(this.outside, this.narration.scenes, this.file)];
    return warnings.length > 0 ? { ...this.narration, warnings } : this.narration;
  }

  private get at(): Required<Location> {
    return { file: this.file, line: this.line };
  }

  private fail(message: string, fix: string, line: number = this.line): never {
    throw new InputError(message, { at: { file: this.file, line }, fix });
  }

  private failUnclosed(): never {
    this.fail('Unclosed <narration>: this one is never closed.', 'End it with </narration>.', this.open?.line);
  }

  /**
   * Whether a heading with no number starts a scene. It does if it has narration under it. Where no scene is numbered,
   * so does any other `##` heading but the writer's notes, so that a scene may be silent.
   */
  private namesScene(heading: Heading): boolean {
    const { level, text } = heading;
    if (level < 2 || startsSection(heading) || (this.scene && level > this.scene.level)) return false;
    const next = this.headings.findIndex(
      (each, i) =>
        i >= this.line && each && (each.level <= level || isNumbered(each)) && (each.level > 0 || isNumbered(each)),
    );
    const section = this.lines.slice(this.line - 1, next < 0 ? undefined : next);
    if (section.some((line) => OPENING_TAG.test(line) && !DIRECTION.test(line))) return true;
    return level === 2 && !NOTES.test(text) && !this.headings.some((each) => each && isNumbered(each));
  }

  private readHeading(heading: Heading): void {
    this.inDirection = false;
    const scene =
      numberedHeading(heading, this.at) ?? (this.namesScene(heading) ? namedHeading(heading, this.at) : undefined);
    const beat = scene ? undefined : beatHeading(heading, this.at);
    if (scene) {
      const { voice, ...label } = scene;
      this.startScene({ line: this.line, ...label, beats: [] }, heading.level || 2, voice);
    } else if (beat && this.scene) {
      const { id, title, targetMs, voice, hero } = beat;
      const { story } = this.scene;
      const full = /^\d+$/.test(id) ? `${sceneNumber(story.id) ?? story.id}.${id}` : id;
      story.beats.push({ id: full, title, line: this.line, ...(targetMs !== undefined && { targetMs }), parts: [] });
      story.hero ||= hero;
      this.context.voice = voice ?? this.scene.voice;
    } else if (this.scene && heading.level <= this.scene.level) this.endScene();
    else if (heading.level === 1 && this.narration.scenes.length === 0) {
      const title = heading.text.replace(/^narration\s*(?:[:：\p{Pd}]+\s*|$)/iu, '');
      if (title) this.narration.title ??= title;
    }
  }

  private startScene(story: StoryScene, level: number, voice?: string): void {
    this.endScene();
    const { scenes } = this.narration;
    const twin = scenes.find(({ id }) => id === story.id);
    if (twin)
      this.fail(`Duplicate scene: ${story.id} is already on line ${twin.line}.`, 'Give each its own name or number.');
    if (scenes.length >= LIMITS.scenes) {
      this.fail(`There are more than ${LIMITS.scenes} scenes, which is the limit.`, 'Split this into several demos.');
    }
    scenes.push(story);
    this.scene = { story, level, voice };
    this.context = { voice, marks: [] };
  }

  private endScene(): void {
    if (!this.scene) return;
    const [mark] = this.context.marks;
    if (mark) {
      this.fail(`No word follows [at: ${mark.phrase}].`, 'Put it before the word its step lands on.', mark.line);
    }
    this.beat();
    this.scene = undefined;
  }

  /** The current beat. What comes before a scene's first beat heading is a beat of its own. */
  private beat(): Beat {
    const { id, line, beats } = this.scene!.story;
    if (beats.length === 0) beats.push({ id: `${sceneNumber(id) ?? id}.1`, title: '', line, parts: [] });
    return beats.at(-1)!;
  }

  private readLine(line: string): void {
    if (!this.open) {
      const continued = this.inDirection && /^\s*>/.test(line) && !/^[\s>]*<narration/i.test(line);
      this.inDirection = DIRECTION.test(line) || continued;
      // A direction may mention the tag; only a whole pair on its line is meant as narration.
      if (this.inDirection && !/<narration>.{1,5000}<\/narration>\s*$/i.test(line)) return;
      if (line.includes('|')) this.rows.push({ text: line, line: this.line });
      const persona = this.narration.scenes.length === 0 && PERSONA.exec(line);
      if (persona) this.narration.persona = parsePersona(persona[1]!, this.at);
    }
    if (this.scene && looksLikeHeading(line)) {
      const cause = `This line is not a heading, so what follows it is still ${this.scene.story.id}.`;
      const fix =
        'To start a scene, write it like "## Scene 2: Title", with a number of its own and outside <narration>.';
      if (this.open && /^\W*scene \d+\W*(:|$)/i.test(line) && /\n\s*\n$/.test(this.open.text)) this.fail(cause, fix);
      this.warnings.push({ cause, fix, at: this.at });
    }
    let from = 0;
    for (const match of line.matchAll(NARRATION_TAG)) {
      const end = match.index + match[0].length;
      if (line[match.index - 1] === '`' && line[end] === '`') continue;
      this.readText(line.slice(from, match.index));
      from = end;
      if (match[1]) this.closeNarration();
      else if (this.open) this.failUnclosed();
      else if (!match[2]) this.openNarration();
    }
    this.readText(`${line.slice(from)}\n`);
  }

  private openNarration(): void {
    if (!this.scene) {
      this.fail('This <narration> is not inside a scene.', 'Put it under a heading like "## Scene 1: Title".');
    }
    this.open = { line: this.line, text: '' };
  }

  private closeNarration(): void {
    if (!this.open) this.fail('This </narration> has no opening tag.', 'Put <narration> before the words to speak.');
    const { parts } = this.beat();
    const at = { file: this.file, line: this.open.line };
    for (const part of parseSpeech(this.open.text, at, this.context, this.warnings)) parts.push(part);
    this.open = undefined;
  }

  private readText(text: string): void {
    if (this.open) {
      this.open.text += text;
      return;
    }
    if (!this.scene || this.inDirection) return;
    const besideTag = text !== `${this.lines[this.line - 1]}\n`;
    if (text.trim()) this.outside.push({ scene: this.scene.story, line: this.line, text, besideTag });
    const notes = text.replace(/`[^`]{0,300}`/g, '');
    for (const [all, name = ''] of notes.matchAll(/(?:<|&lt;|\[)\/?(n[a-z]{5,10})(?:>|&gt;|\](?!\())/gi)) {
      if (nearest(name, ['narration'])) this.fail(`Unknown tag ${all}.`, 'Did you mean <narration>…</narration>?');
    }
    const asSilence = notes.replace(/\\?\[( ?(?:pause|silence)\b[^\]]{0,200})\](?!\()/gi, '*($1)*');
    for (const [all, length = ''] of asSilence.matchAll(SILENCE)) {
      // "(pause the video)" in a writer's note is not a silence.
      if (/^ [a-z]\D*$/i.test(length) && !/^[*_]/.test(all)) continue;
      this.beat().parts.push({ kind: 'silence', ms: pauseLength(length, this.at), line: this.line });
    }
    if (/[*_]\( ?silence[^)]{0,1000}$/i.test(notes)) {
      const length = notes.slice(notes.toLowerCase().lastIndexOf('silence') + 'silence'.length);
      // Its description runs on to the next line.
      this.beat().parts.push({ kind: 'silence', ms: pauseLength(length, this.at), line: this.line });
    }
  }
}

/** Parses the text of narration.md. `file` is only named in errors and in the result. */
export function parseNarration(text: string, file: string): Narration {
  // Text copied from a terminal can carry its colours.
  const plain = text.includes('\u001B') ? stripVTControlCharacters(text) : text;
  return new Reader(file).read(plain.replace(/^\uFEFF/, '').replace(/\r\n?|[\u2028\u2029]/g, '\n'));
}
