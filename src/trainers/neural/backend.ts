import type * as TensorFlow from '@tensorflow/tfjs';
import { codeOf, HelpfulError } from '../../errors.js';

export type Tf = typeof TensorFlow;

/** Named by a variable, since it is not installed for the compiler to check. */
const NATIVE_PACKAGE = '@tensorflow/tfjs-node';

/** TensorFlow.js on its native back end where that loads, and on WebAssembly otherwise. */
export async function loadTensorFlow(): Promise<Tf> {
  const native = await import(NATIVE_PACKAGE).then(
    (loaded: { default: Tf }) => loaded.default,
    () => undefined,
  );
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
