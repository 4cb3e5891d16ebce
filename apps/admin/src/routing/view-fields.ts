// Fields that several responses have.

export const RECORD_ID_FIELD = {
  description: 'Its id, which never changes.',
  example: '6a1f0c2e9b3d4a5c7e8f9012',
};

export const ROLE_IDS_FIELD = { description: 'The roles that it holds directly.', example: [] };

export const GROUP_IDS_FIELD = {
  description: 'The groups that it is a direct member of.',
  example: [],
};
