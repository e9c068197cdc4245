// Kaltura gives a language by its English name, and we by its BCP 47 tag.
import { excerpt } from '../../../domain/engine/storable-text.js';
import { refuse } from '../protocol/exception.js';
import { text, type Codec } from '../protocol/values.js';

/** Where Kaltura's name is not the one that Unicode's locale data has. */
const THEIR_NAMES = new Map(
  Object.entries({
    be: 'Byelorussian (Belarusian)',
    bh: 'Bihari',
    bn: 'Bengali (Bangla)',
    dz: 'Bhutani',
    'en-AU': 'English (Australian)',
    'en-GB': 'English (British)',
    'en-US': 'English (American)',
    'es-419': 'Spanish (Latin America)',
    fa: 'Farsi',
    'fa-IR': 'Persian (Iran)',
    fj: 'Fiji',
    fo: 'Faeroese',
    'fr-CA': 'French (Canada)',
    fy: 'Frisian',
    gd: 'Gaelic (Scottish)',
    gv: 'Gaelic (Manx)',
    ik: 'Inupiak',
    kl: 'Greenlandic',
    km: 'Cambodian',
    ky: 'Kirghiz',
    lb: 'Luxembourgish (Letzeburgesch)',
    li: 'Limburgish ( Limburger)',
    lo: 'Laothian',
    lv: 'Latvian (Lettish)',
    mi: 'Maori',
    mo: 'Moldavian',
    mul: 'Multilingual',
    oj: 'Ojibwe, Ojibwa',
    om: 'Oromo (Afan, Galla)',
    or: 'Oriya',
    ps: 'Pashto (Pushto)',
    'pt-BR': 'Portuguese (Brazil)',
    rm: 'Rhaeto-Romance',
    rn: 'Kirundi (Rundi)',
    rw: 'Kinyarwanda (Ruanda)',
    sg: 'Sangro',
    sh: 'Serbo-Croatian',
    si: 'Sinhalese',
    'sk-SK': 'Slovakian',
    ss: 'Siswati',
    st: 'Sesotho',
    sw: 'Swahili (Kiswahili)',
    tl: 'Tagalog',
    tn: 'Setswana',
    to: 'Tonga',
    tw: 'Twi',
    ug: 'Uighur',
    und: 'Undefined',
    vo: 'Volapuk',
    cmn: 'Mandarin Chinese',
    yue: 'Cantonese',
    fil: 'Filipino',
    'zh-Hans': 'Simplified Chinese',
    'zh-Hant': 'Traditional Chinese',
    'zh-TW': 'Taiwanese Mandarin',
  }),
);

const english = new Intl.DisplayNames('en', { type: 'language', fallback: 'none' });

const LETTERS = 'abcdefghijklmnopqrstuvwxyz'.split('');
/** Without those that were retired, such as `iw` for Hebrew. */
const TWO_LETTER_TAGS = LETTERS.flatMap((first) => LETTERS.map((second) => first + second)).filter(
  (tag) => Intl.getCanonicalLocales(tag)[0] === tag,
);
const NAMES = new Map([...TWO_LETTER_TAGS.map((tag) => [tag, english.of(tag)] as const), ...THEIR_NAMES]);
const TAGS = new Map([...NAMES].map(([tag, name]) => [name?.toLowerCase(), tag]));

/** A language that has no name here goes by its tag, both ways. */
export const language: Codec<string> = {
  read(given, name) {
    const written = text.read(given, name).trim();
    return (
      TAGS.get(written.toLowerCase()) ??
      (/^[a-z]{2,3}(-|$)/.test(written)
        ? written
        : refuse('INVALID_ENUM_VALUE', name, `"${excerpt(written, 100)}" is not known. Give its tag, such as pt-BR.`))
    );
  },
  write: (tag) => NAMES.get(tag) ?? tag,
};
