import type * as TensorFlow from '@tensorflow/tfjs';
import { codeOf, HelpfulError } from '../../common/errors.js';

export type Tf = typeof TensorFlow;

/** Named by a variable, since it is not installed for the compiler to check. */
const NATIVE_PACKAGE = '@tensorflow/tfjs-node';

/** TensorFlow.js on its native back end where that works, and on WebAssembly otherwise. */
export async function loadTensorFlow(): Promise<Tf> {
  const native = await loadNative().catch(() => undefined);
  if (native) return native;
  try {
    const tf = await import('@tensorflow/tfjs');
    await import('@tensorflow/tfjs-backend-wasm');
    // Production mode also silences its advice to install the native package.
    tf.enableProdMode();
    await tf.setBackend('wasm');
    return tf;
  } catch (error) {
    if (!codeOf(error)?.includes('MODULE_NOT_FOUND')) throw error;
    throw new HelpfulError(
      'The neural trainer needs TensorFlow.js, which is not installed.',
      'Run: npm install @tensorflow/tfjs @tensorflow/tfjs-backend-wasm',
    );
  }
}

async function loadNative(): Promise<Tf> {
  const { default: tf } = (await import(NATIVE_PACKAGE)) as { default: Tf };
  // From Node 23 it still loads, but its operations call functions that Node has removed.
  tf.tidy(() => {
    const one = tf.tensor2d([[1]]);
    tf.sum(tf.add(tf.matMul(one, one), one)).dataSync();
  });
  return tf;
}
