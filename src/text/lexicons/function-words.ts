/** English words that hold a sentence together and say nothing by themselves. */
const FUNCTION_WORDS = new Set(
  `a an the this that these those some any each every all both either neither another other such
  i me my mine myself we us our ours you your yours yourself he him his himself she her hers herself
  it its itself they them their theirs themselves one who whom whose which what whatever there here
  am is are was were be been being do does did doing done have has had having will would shall should
  can could may might must get gets got
  i'm i've i'd i'll we're we've we'll you're you've you'd you'll he's she's it's that's there's
  they're they've they'll what's im ive s t
  not no nor never cannot don't doesn't didn't isn't wasn't aren't weren't won't wouldn't can't
  couldn't shouldn't haven't hasn't hadn't dont doesnt didnt cant wont
  and or but so if then than as because while although though however yet when where how why whether
  of in on at to for from by with without about into onto over under up down out off through
  after before since until during between against around per
  very too also just only even still really quite much many more most own same again ever now`.split(
    /\s+/,
  ),
);

export function isFunctionWord(word: string): boolean {
  return FUNCTION_WORDS.has(word);
}

/** Whether a lower-case word or phrase is free of function words. */
export function isContent(term: string): boolean {
  return !term.split(' ').some(isFunctionWord);
}
