/** A repository that has this ref holds a drop. */
export const logRef = 'refs/it/patches'
