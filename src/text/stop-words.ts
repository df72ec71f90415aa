export type StopWords = 'english' | 'none' | readonly string[];

export async function listStopWords(choice: StopWords): Promise<string[]> {
  if (choice === 'none') return [];
  if (choice === 'english') return [...(await import('stopword')).eng];
  return choice.map((word) => word.toLowerCase());
}
