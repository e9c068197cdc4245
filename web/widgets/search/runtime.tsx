import { useState } from 'preact/hooks';
import { SearchBox } from '../../ui/controls.js';
import { useEnvironment } from '../../ui/environment.js';
import { Empty } from '../../ui/states.js';
import playerStyles from '../player/player.css';
import { Player } from '../player/player.js';
import { defineWidget, publish, useRuntime, type ViewProps } from '../widget.js';
import styles from './search.css';
import { Turn, type Hit } from './turn.js';

interface Own {
  entryId?: string;
  categoryId?: number;
  /** False where the page has a player of its own. */
  inlinePlayer?: boolean;
}

function View({ settings }: ViewProps<Own>) {
  const [{ t }, runtime] = [useEnvironment(), useRuntime()];
  const [typed, setTyped] = useState('');
  const [questions, setQuestions] = useState<string[]>([]);
  const [playing, setPlaying] = useState<{ entryId: string; time: number }>();

  function ask(event: Event): void {
    event.preventDefault();
    const question = typed.trim();
    if (question) setQuestions([question, ...questions.filter((it) => it !== question)]);
    setTyped('');
  }

  function play({ entryId, start: time }: Hit): void {
    if (settings.inlinePlayer === false) publish(runtime, 'callboard.player.seek', { entryId, time });
    else setPlaying({ entryId, time });
  }

  return (
    <div class="search stack padded">
      <form class="row" role="search" onSubmit={ask}>
        <SearchBox label={t('Ask, or search for words')} value={typed} onInput={setTyped} />
        <button class="primary">{t('Search')}</button>
      </form>
      {playing && (
        <Player
          key={playing.entryId}
          entryId={playing.entryId}
          settings={{ ...settings, reveal: true }}
          jump={playing}
        />
      )}
      {questions.length === 0 && <Empty>{t('Find the moment in a video at which something is said.')}</Empty>}
      {questions.map((question) => (
        <Turn key={question} question={question} within={settings} onPlay={play} />
      ))}
    </div>
  );
}

export default defineWidget<Own>({
  View,
  styles: playerStyles + styles,
  settingsSchema: { properties: { entryId: { type: 'string' }, categoryId: { type: 'integer' } } },
});
