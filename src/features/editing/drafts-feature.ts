import type { Feature } from '../../editor/app'

export const draftsFeature: (...unused: unknown[]) => Feature = () => ({})
