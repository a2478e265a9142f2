url: public
video: { size: 1280x720 }
