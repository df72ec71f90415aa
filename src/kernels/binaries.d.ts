// The compiled kernels as base64. `npm run build` writes the module that this describes.
export const words: string;
export const terms: string;
export const lexicon: string;
export const slots: string;
export const shapes: string;
export const termTable: string;
export const tfIdf: string;
export const products: string;
export const gradients: string;
export const treeWalk: string;
export const forestLevel: string;
export const treeGrowth: string;
export const cells: string;
