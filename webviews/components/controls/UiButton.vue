<script lang="ts">
import { provideVSCodeDesignSystem, vsCodeButton } from '@vscode/webview-ui-toolkit'

// The toolkit is archived upstream. This is the only file that knows of it.
provideVSCodeDesignSystem().register(vsCodeButton())
</script>

<script setup lang="ts">
import UiIcon from './UiIcon.vue'

defineProps<{ icon?: string; primary?: boolean; disabled?: boolean }>()
</script>

<template>
  <vscode-button :appearance="primary ? 'primary' : 'secondary'" :disabled="disabled">
    <UiIcon v-if="icon" :name="icon" class="icon" />
    <slot />
  </vscode-button>
</template>

<style scoped>
vscode-button {
  white-space: nowrap;
}

.icon {
  margin-right: 6px;
}
</style>
