import type { Feature } from '../../editor/app'

export const proposingFeature: (...unused: unknown[]) => Feature = () => ({})
