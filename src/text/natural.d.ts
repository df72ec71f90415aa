// The root of `natural` loads database drivers, so its parts are imported by path.

declare module 'natural/lib/natural/stemmers/porter_stemmer.js' {
  const stemmer: { stem(word: string): string };
  export default stemmer;
}

declare module 'natural/lib/natural/spellcheck/spellcheck.js' {
  export default class Spellcheck {
    constructor(words: readonly string[]);
    isCorrect(word: string): boolean;
    getCorrections(word: string, maxDistance: number): string[];
  }
}
