import { describe, expect, it } from '@jest/globals';
import iconv from 'iconv-lite';
import { workspace } from '../../support/files.js';
import { read } from '../../support/reviews.js';

const { write } = workspace();

describe('a legacy code page', () => {
  const saved = (texts: string[], encoding: string) =>
    write(iconv.encode(`stars,text\n${texts.map((text) => `5,${text}\n`).join('')}`, encoding));

  it('is guessed for a file in Shift JIS, with a warning', async () => {
    const text = 'この本はとても面白かったです。電池は九時間もちます。';
    const { reviews, warnings } = await read(saved(Array(10).fill(text), 'shift_jis'));
    expect([reviews[0].text, warnings]).toEqual([text, [expect.stringContaining('--encoding')]]);
  });

  it.each([
    ['windows-1251', 'Отличный товар, всем рекомендую'],
    ['windows-1251', 'хорошая книга, читал всю ночь'],
    ['windows-1251', 'НЕ ПОКУПАЙТЕ ЭТОТ ТОВАР'],
    ['windows-1251', 'Дуже гарна річ, усім раджу її'],
    ['koi8-r', 'Отличный товар, всем рекомендую'],
    ['ibm866', 'Отличный товар, всем рекомендую'],
    ['windows-1253', 'Πολύ καλό προϊόν, το συνιστώ σε όλους'],
    ['windows-1255', 'מוצר מצוין, אני ממליץ לכולם'],
    ['windows-1256', 'منتج ممتاز وأنصح به الجميع'],
    ['gb18030', '这本书非常好看，我们都很喜欢。'],
    ['euc-kr', '이 제품은 정말 좋습니다. 배송도 빠릅니다.'],
  ])('is guessed as %s from one repeated sentence: %s', async (encoding, sentence) => {
    const { reviews } = await read(saved(Array(30).fill(`"${sentence}"`), encoding));
    expect(reviews[0].text).toBe(sentence);
  });

  it('gets a warning for a few Japanese words among English ones', async () => {
    const file = saved(
      ['琢章表ズォオカ', ...Array(50).fill('It works well and the price is right')],
      'shift_jis',
    );
    expect((await read(file)).warnings).toEqual([expect.stringContaining('--encoding')]);
    expect((await read(file, { encoding: 'shift_jis' })).reviews[0].text).toBe('琢章表ズォオカ');
  });
});
