export interface Progress {
  /** What is being done, such as "Reading reviews.json". */
  stage: string;
  /** The share of this stage that is done, from 0 to 1, where that is known. */
  done?: number;
}

/** Jobs print nothing. They tell these callbacks instead. */
export interface Observer {
  onProgress?: (progress: Progress) => void;
  onWarning?: (message: string) => void;
  /** Stops the job, which then rejects with the signal's reason and leaves no file behind. */
  signal?: AbortSignal;
}
