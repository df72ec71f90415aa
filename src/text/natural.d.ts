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

declare module 'natural/lib/natural/sentiment/SentimentAnalyzer.js' {
  export default class SentimentAnalyzer {
    constructor(language: 'English', stemmer: undefined, type: 'afinn');
    vocabulary: Record<string, number>;
  }
}
