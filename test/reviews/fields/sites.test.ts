import { describe, expect, it } from '@jest/globals';
import { workspace } from '../../support/files.js';
import { csv, read } from '../../support/reviews.js';

const { write } = workspace();
const ROWS = [0, 1, 2, 3, 4, 5];
const text = (row: number) => `The kettle boils in ${row + 2} minutes.`;
const stars = (row: number) => 1 + (row % 5);
const day = (row: number) => `2024-03-${10 + row}`;
const table = (record: (row: number) => object) =>
  csv([Object.keys(record(0)), ...ROWS.map((row) => Object.values(record(row)).map(String))]);

const outscraperReview = (row: number) => ({
  review_id: `r${row}`,
  author_title: `Guest ${row}`,
  author_id: `u${row}`,
  review_text: text(row),
  owner_answer: 'Thank you for coming, and we hope to see you again soon.',
  owner_answer_timestamp_datetime_utc: '05/20/2024 08:00:00',
  review_rating: stars(row),
  review_datetime_utc: `03/${10 + row}/2024 10:30:00`,
  review_likes: row,
});
const place = { name: 'Tea House', place_id: 'p1', rating: 4.4, reviews: 812 };

const EXPORTS = {
  'Trustpilot’s service reviews': {
    content: table((row) => ({
      'Review Id': `r${row}`,
      'Review Created (UTC)': `${day(row)} 10:30:00`,
      'Review Username': `Guest ${row}`,
      'Review Title': 'Quick',
      'Review Content': text(row),
      'Review Stars': stars(row),
      'Source Of Review': 'Organic',
      'Reference Id': `order${row}`,
      'Business Reply Date (UTC)': '2024-05-20 08:00:00',
    })),
    more: { id: 'r4', reviewerName: 'Guest 4', title: 'Quick' },
  },
  'Trustpilot’s product reviews': {
    content: table((row) => ({
      review_id: `r${row}`,
      stars: stars(row),
      product_name: 'Kettle',
      product_sku: 'p1',
      content: text(row),
      consumer_name: `Guest ${row}`,
      created_at: `${day(row)}T10:30:00Z`,
    })),
    more: { id: 'r4', productId: 'p1', productTitle: 'Kettle', reviewerName: 'Guest 4' },
  },
  'Tripadvisor’s content API': {
    content: JSON.stringify({
      data: ROWS.map((row) => ({
        id: 900 + row,
        lang: 'en',
        location_id: 77,
        published_date: `${day(row)}T10:30:00Z`,
        rating: stars(row),
        helpful_votes: row,
        travel_date: '2024-01-31',
        text: text(row),
        title: 'Quick',
        user: { username: `Guest ${row}`, user_location: { id: '5', name: 'Leeds' } },
        subratings: { 0: { name: 'RATE_VALUE', value: 3 } },
        owner_response: { id: 1, title: 'Reply', text: 'Thank you.', published_date: '2024-05-20' },
      })),
    }),
    more: { id: '904', productId: '77', helpfulVotes: 4, reviewerName: 'Guest 4', title: 'Quick' },
  },
  'Shopify’s Product Reviews': {
    content: table((row) => ({
      product_handle: 'kettle',
      state: 'published',
      rating: stars(row),
      title: 'Quick',
      author: `Guest ${row}`,
      email: `guest${row}@example.com`,
      location: 'Leeds',
      body: text(row),
      reply: 'Thank you for your order, and we hope that you enjoy it.',
      created_at: `${day(row)} 10:00:00 UTC`,
      replied_at: '2024-05-20 08:00:00 UTC',
    })),
    more: { productId: 'kettle', reviewerName: 'Guest 4', title: 'Quick' },
  },
  'Outscraper’s table': {
    content: table((row) => ({ ...place, ...outscraperReview(row) })),
    more: { id: 'r4', productId: 'p1', helpfulVotes: 4, reviewerId: 'u4' },
  },
  'Outscraper’s API': {
    content: JSON.stringify({
      status: 'Success',
      data: [{ ...place, reviews_data: ROWS.map(outscraperReview) }],
    }),
    more: { id: 'r4', productId: 'p1', helpfulVotes: 4, reviewerId: 'u4' },
  },
};

describe('the exports of review sites', () => {
  it.each(Object.entries(EXPORTS))('reads %s with no flags', async (_, { content, more }) => {
    const { reviews } = await read(write(content));
    expect(reviews).toMatchObject(
      ROWS.map((row) => ({ text: text(row), stars: stars(row), date: day(row) })),
    );
    expect(reviews[4]).toMatchObject(more);
  });
});
