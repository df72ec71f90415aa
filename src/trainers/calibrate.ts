import { calibrate, SMALLEST_PROBABILITY } from '../model/calibration.js';
import type { Calibration } from '../model/calibration.js';
import { minimize } from './linear/lbfgs.js';
import type { Examples } from './trainer.js';

/** In rows of evidence: how firmly a few held-out rows are kept from changing the model. */
const CAUTION = { sharpness: 30, offsets: 200 };
/** Calibration may flatten a model, but never turns it upside down. */
const LEAST_SHARPNESS = 0.02;

/** Temperature scaling with offsets (Guo et al., 2017), fitted on held-out predictions. */
export function fitCalibration(
  probabilities: Float64Array,
  { labels, weights, classes }: Omit<Examples, 'features'>,
): Calibration {
  const logs = probabilities.map((probability) =>
    Math.log(Math.max(probability, SMALLEST_PROBABILITY)),
  );
  const toCalibration = (point: Float64Array): Calibration => ({
    sharpness: 1 + point[classes],
    offsets: [...point.subarray(0, classes)],
  });
  const objective = (point: Float64Array, gradient: Float64Array): number => {
    const calibrated = calibrate(probabilities.slice(), toCalibration(point));
    let loss = 0;
    point.forEach((value, at) => {
      gradient[at] = (at < classes ? CAUTION.offsets : CAUTION.sharpness) * value;
      loss += (gradient[at] * value) / 2;
    });
    labels.forEach((actual, row) => {
      loss -= weights[row] * Math.log(Math.max(calibrated[row * classes + actual], 1e-300));
      for (let label = 0; label < classes; label++) {
        const error = weights[row] * (calibrated[row * classes + label] - Number(label === actual));
        gradient[label] += error;
        gradient[classes] += error * logs[row * classes + label];
      }
    });
    return loss;
  };
  const { sharpness, offsets } = toCalibration(
    minimize(objective, new Float64Array(classes + 1), 50, 1e-9),
  );
  return { sharpness: Math.max(LEAST_SHARPNESS, sharpness), offsets };
}
