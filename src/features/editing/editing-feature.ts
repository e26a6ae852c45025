import type { Feature } from '../../editor/app'

export const editingFeature: (...unused: unknown[]) => Feature = () => ({})
