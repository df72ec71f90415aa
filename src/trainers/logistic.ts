import * as z from 'zod';
import { fitLinear } from './linear/fit.js';
import { scorePerClass, softmaxLoss } from './linear/softmax-loss.js';
import { squaredLoss } from './losses.js';
import { defineTrainer } from './trainer.js';

/** Multinomial logistic regression with an L2 penalty and a free intercept. For a number, ridge. */
export const logistic = defineTrainer({
  settings: z.strictObject({
    l2: z.number().min(0).default(0.0005),
    standardize: z.boolean().default(false),
    iterations: z.int().min(1).default(100),
    tolerance: z.number().min(0).default(1e-6),
  }),
  search: {
    l2: [0.00002, 0.00005, 0.0002, 0.0005, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1],
    iterations: [20, 50, 100],
  },
  needs: () => ({ traits: 'standardized' }),
  fit({ features, labels, weights, classes }, settings) {
    const loss = softmaxLoss(labels, classes);
    const fitted = fitLinear({ features, weights, outputs: classes - 1, loss, ...settings });
    return { kind: 'linear', link: 'softmax', ...scorePerClass(fitted, classes) };
  },
  regress({ features, values, weights }, settings) {
    const loss = squaredLoss(values);
    const fitted = fitLinear({ features, weights, outputs: 1, loss, ...settings });
    return { kind: 'linear', link: 'identity', ...fitted };
  },
});
